package dev.lowtide.live.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.metrics.DelayMeter;
import dev.lowtide.packet.Ecn;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PragueSessionTest {
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private static ByteBuffer content(int bytes) {
        byte[] content = new byte[bytes];
        new Random(bytes).nextBytes(content);
        return ByteBuffer.wrap(content);
    }

    @Test
    void datagramsAndFramesArriveAsTheyWereSent() throws IOException {
        try (PragueReceiver receiver = PragueReceiver.bind(ANY_PORT);
                PragueSender sender = PragueSender.connect(receiver.localAddress())) {
            for (int bytes : new int[] {1387, 0, 1, 500}) {
                sender.send(content(bytes));
                PragueReceiver.Message message = receiver.receive(PATIENCE).orElseThrow();
                assertThat(message.payload()).isEqualTo(content(bytes));
                assertThat(message.frameNumber()).isZero();
            }
            int number = 0;
            for (int bytes : new int[] {1, 124, 1375, 1376, 2750, 100_000}) {
                assertThat(sender.sendFrame(content(bytes))).isTrue();
                PragueReceiver.Message message = receiver.receive(PATIENCE).orElseThrow();
                assertThat(message.payload()).isEqualTo(content(bytes));
                assertThat(message.frameNumber()).isEqualTo(++number);
            }
            assertThat(sender.status().l4s()).isTrue();
            assertThatThrownBy(() -> sender.send(content(1388))).hasMessageContaining("1387");
        }
    }

    @Test
    void aCapHoldsTheApplicationBackAndSetsItsFrameBudget() throws IOException {
        try (PragueReceiver receiver = PragueReceiver.bind(ANY_PORT);
                PragueSender sender =
                        PragueSender.connect(receiver.localAddress(), new PragueSender.Options(1000, 800_000, 0))) {
            long startNanos = System.nanoTime();
            for (int i = 0; i < 23; i++) {
                sender.send(content(sender.maxPayloadBytes()));
            }
            assertThat(Duration.ofNanos(System.nanoTime() - startNanos)).isGreaterThan(Duration.ofMillis(200));
            assertThat(sender.frameBudgetBytes(Duration.ofMillis(100))).isBetween(1, 10 * (1000 - 25));
        }
    }

    @Test
    void withoutFeedbackItSendsEct1AndThenSaysSo() throws IOException {
        try (EcnSocket deaf = EcnSocket.bind(ANY_PORT)) {
            PragueSender sender = PragueSender.connect(deaf.localAddress());
            assertThatThrownBy(() -> {
                        for (int i = 0; i < 100; i++) {
                            sender.send(content(1387));
                        }
                    })
                    .isInstanceOf(SocketTimeoutException.class);
            Datagram first = new Datagram(ByteBuffer.allocate(2000));
            assertThat(deaf.receive(first, PATIENCE)).isTrue();
            assertThat(first.ecn()).isEqualTo(Ecn.ECT1);
            sender.close();
            assertThatThrownBy(() -> sender.send(content(1))).isInstanceOf(ClosedChannelException.class);
        }
    }

    @Test
    void theExampleInTheManualRuns(@TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of(System.getProperty("lowtide.root"), "docs/udp.md"));
        Matcher example = Pattern.compile("(?s)```java\n(.*?)```").matcher(page);
        assertThat(example.find()).isTrue();
        Path source = Files.writeString(folder.resolve("Video.java"), example.group(1));
        String classes = Stream.of(
                        PragueSender.class, Ecn.class, DelayMeter.class, Class.forName("org.HdrHistogram.Histogram"))
                .map(type -> Path.of(URI.create(type.getProtectionDomain()
                                .getCodeSource()
                                .getLocation()
                                .toString()))
                        .toString())
                .collect(Collectors.joining(File.pathSeparator));
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin/java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        classes,
                        source.toString())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(output).content().containsPattern("frame 10: \\d+ bytes").contains("lostPackets=0", "l4s=true");
        assertThat(process.exitValue()).isZero();
    }
}
