package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.live.linux.SystemProgram;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Wireshark's reading of a capture. */
final class Tshark {
    private Tshark() {}

    /** The first occurrence of each field, in each packet that passes the filter. Checksums are checked. */
    static List<List<String>> fields(Path capture, String filter, String... fields) throws IOException {
        Optional<Path> program = new SystemProgram("tshark", "tshark").find();
        Assumptions.assumeTrue(program.isPresent(), "needs tshark");
        List<String> command = new ArrayList<>(List.of(
                program.get().toString(),
                "-n",
                "-r",
                capture.toString(),
                "-Y",
                filter,
                "-T",
                "fields",
                "-E",
                "occurrence=f"));
        Stream.of("ip", "tcp", "udp").forEach(layer -> command.addAll(List.of("-o", layer + ".check_checksum:TRUE")));
        Stream.of(fields).forEach(field -> command.addAll(List.of("-e", field)));
        Path errors = Path.of(capture + ".errors");
        Process process =
                new ProcessBuilder(command).redirectError(errors.toFile()).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.onExit().join().exitValue())
                .as(Files.readString(errors))
                .isZero();
        return output.lines().map(line -> List.of(line.split("\t", -1))).toList();
    }

    /** All packets, and then those with each value of the ECN field in their first IP header. */
    static List<Long> counts(Path capture) throws IOException {
        long[] counts = new long[5];
        for (List<String> row : fields(capture, "frame", "frame.protocols", "ip.dsfield.ecn", "ipv6.tclass.ecn")) {
            counts[0]++;
            Stream.of(row.getFirst().split(":"))
                    .filter(layer -> layer.equals("ip") || layer.equals("ipv6"))
                    .findFirst()
                    .map(layer -> row.get(layer.equals("ip") ? 1 : 2))
                    .filter(field -> !field.isEmpty())
                    .ifPresent(field -> counts[1 + Integer.parseInt(field)]++);
        }
        return Arrays.stream(counts).boxed().toList();
    }
}
