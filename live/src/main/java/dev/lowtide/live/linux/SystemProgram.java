package dev.lowtide.live.linux;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A program that configures the network. It runs in the calling thread's network namespace. */
public record SystemProgram(String name, String packageName) {
    public static final SystemProgram IP = new SystemProgram("ip", "iproute2");
    public static final SystemProgram NFT = new SystemProgram("nft", "nftables");

    /** Runs lines of ip(8), each without the leading "ip", and returns their output. */
    public static String ip(String... lines) {
        return IP.run(String.join("\n", lines) + "\n", "-batch", "-");
    }

    /** Looks on the PATH, then in the system's folders, which an ordinary user's PATH may lack. */
    public Optional<Path> find() {
        String folders = System.getenv().getOrDefault("PATH", "") + ":/usr/sbin:/sbin:/usr/bin:/bin";
        return Arrays.stream(folders.split(":"))
                .filter(folder -> folder.startsWith("/"))
                .map(folder -> Path.of(folder, name))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    public Path require() {
        return find().orElseThrow(() ->
                new LinuxException("Cannot find the program '" + name + "'. Install the package " + packageName + "."));
    }

    /** Feeds it a short input and returns its output; throws if it fails. */
    public String run(String input, String... arguments) {
        List<String> command = new ArrayList<>(List.of(require().toString()));
        command.addAll(List.of(arguments));
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            try (var in = process.getOutputStream()) {
                in.write(input.getBytes(StandardCharsets.UTF_8));
            }
            String output;
            try (var out = process.getInputStream()) {
                output = new String(out.readAllBytes(), StandardCharsets.UTF_8);
            }
            if (process.onExit().join().exitValue() != 0) {
                throw new LinuxException(name + " refused '"
                        + (input.isEmpty()
                                ? String.join(" ", arguments)
                                : input.strip().replace("\n", "; ")) + "': " + output.strip());
            }
            return output;
        } catch (IOException e) {
            throw new LinuxException("Cannot run " + name + ": " + e.getMessage());
        }
    }
}
