package dev.lowtide.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.capture.audit.Audit;
import dev.lowtide.capture.audit.Comparison;
import dev.lowtide.capture.audit.Inspection;
import dev.lowtide.capture.audit.PathComparison;
import dev.lowtide.capture.file.CaptureReader;
import dev.lowtide.output.InspectionJson;
import dev.lowtide.output.InspectionTable;
import dev.lowtide.param.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Writer;
import java.util.Objects;

/** Any bytes are either refused or audited, with counts that add up and output that can be written. */
public final class CaptureFuzzTarget {
    private CaptureFuzzTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        boolean reEcn = input.length % 2 == 1;
        try {
            if (input.length % 8 < 2) {
                Comparison both =
                        PathComparison.of(open(input, input.length), open(input, input.length * 3 / 4), reEcn);
                InspectionJson.of(both).write(Writer.nullWriter());
                assertThat(InspectionTable.of(both, 3)).contains("Second capture");
            } else {
                check(Audit.of(open(input, input.length), reEcn));
            }
        } catch (BadInputException refusal) {
            assertThat(refusal.getMessage()).startsWith("input: ");
        }
    }

    private static void check(Inspection capture) {
        long inFlows = capture.flows().stream()
                        .mapToLong(dev.lowtide.capture.audit.Flow::packets)
                        .sum()
                + capture.summarised().total();
        long unknown = capture.unknownLinkTypes().values().stream()
                .mapToLong(Long::longValue)
                .sum();
        assertThat(inFlows + capture.notIp() + capture.unreadable() + unknown).isEqualTo(capture.packets());
        capture.flows().forEach(flow -> {
            assertThat(flow.losses()).isNotNegative();
            assertThat(Objects.requireNonNullElse(flow.cePacketsFedBack(), 0L)).isNotNegative();
        });
        InspectionJson.of(capture).write(Writer.nullWriter());
        assertThat(InspectionTable.of(capture, 3)).startsWith(capture.packets() + " packets");
    }

    private static CaptureReader open(byte[] input, int length) throws IOException {
        return CaptureReader.open(new ByteArrayInputStream(input, 0, length), "input");
    }
}
