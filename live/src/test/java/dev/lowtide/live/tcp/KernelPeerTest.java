package dev.lowtide.live.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.live.linux.TestNamespaces;
import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.ExtendedEcn;
import dev.lowtide.tcp.FeedbackScheme;
import dev.lowtide.tcp.TcpEndpoint;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our TCP against Linux's. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class KernelPeerTest {
    /** The whole 100 MB take a minute under loss, so they are for {@code -Dlowtide.lossy.megabytes=100}. */
    private static final int LOSSY_BYTES = Integer.getInteger("lowtide.lossy.megabytes", 3) * 1_000_000;

    private static final String MARKING = "rate=100Mbit mark=2%";

    @RegisterExtension
    final TestNamespaces namespaces = new TestNamespaces();

    /** Every segment, as our end saw it. */
    private final Queue<Packet> segments = new ConcurrentLinkedQueue<>();

    private final PacketParser parser = new PacketParser();

    private void record(long nanos, ByteBuffer bytes, int at, int length) {
        Packet packet = new Packet();
        assertThat(parser.parse(bytes, at, at + length, packet)).isEqualTo(ParseStatus.OK);
        segments.add(packet);
    }

    private List<Packet> from(Address source) {
        return segments.stream()
                .filter(packet -> packet.flow.source().equals(source))
                .toList();
    }

    private static TcpResult intact(Lab.Exchange exchange) {
        assertThat(exchange.ours().failure()).isNull();
        assertThat(exchange.upIntact()).isTrue();
        assertThat(exchange.downIntact()).isTrue();
        return exchange.ours();
    }

    @ParameterizedTest
    @CsvSource({"false, true", "true, false"})
    void movesAHundredMegabytesEachWay(boolean ipv6, boolean weListen) throws Exception {
        try (Lab lab = new Lab(namespaces, ipv6, null, null)) {
            TcpResult result = intact(lab.exchange(weListen, "prague", 100_000_000));
            assertThat(result.sent().bytes()).isEqualTo(100_000_000);
            assertThat(result.received().bytes()).isEqualTo(100_000_000);
        }
    }

    @ParameterizedTest
    @CsvSource({"false, false, prague, 1", "true, true, cubic, 1", "false, true, reno, 0"})
    void repairsLossAndReordering(boolean ipv6, boolean weListen, String flow, int options) throws Exception {
        try (Lab lab = new Lab(namespaces, ipv6, "rate=250Mbit loss=2% reorder=2%", null)) {
            for (String option : List.of("tcp_sack", "tcp_timestamps", "tcp_window_scaling")) {
                assertThat(lab.setKernel(option, options)).isTrue();
            }
            TcpResult result = intact(lab.exchange(weListen, flow, options == 1 ? LOSSY_BYTES : LOSSY_BYTES / 5));
            assertThat(result.transport().retransmissions()).isPositive();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void pragueSendsNoEct1ToAnRfc3168PeerAndHearsItsMarks(boolean weListen) throws Exception {
        try (Lab lab = new Lab(namespaces, weListen, MARKING, this::record)) {
            assertThat(lab.setKernel("tcp_ecn", 1)).isTrue();
            TcpResult result = intact(lab.exchange(weListen, "prague", 1_000_000));
            assertThat(result.transport().feedback()).isEqualTo(FeedbackScheme.RFC3168);
            assertThat(from(lab.host.address()))
                    .extracting(packet -> packet.ecn)
                    .containsOnly(Ecn.NOT_ECT, Ecn.ECT0);
            assertThat(result.marksFedBack()).isPositive();
            assertThat(from(lab.kernelAddress))
                    .as("Linux has understood our ECE")
                    .anyMatch(packet -> packet.payloadBytes > 0 && packet.tcp.has(TcpHeader.CWR));
        }
    }

    /** For re-ECN these are the rows of its Table 5 in which only one end has it. */
    @ParameterizedTest
    @CsvSource({
        "prague, 0, false, NONE",
        "'cubic feedback=re-ecn', 1, false, RE_ECN_COMPATIBLE",
        "'cubic feedback=re-ecn', 1, true, RE_ECN_COMPATIBLE",
        "'prague feedback=re-ecn', 0, false, NONE",
        "'prague feedback=re-ecn', 0, true, NONE"
    })
    void fallsBackToWhatTheKernelOffers(String flow, int tcpEcn, boolean weListen, FeedbackScheme expected)
            throws Exception {
        try (Lab lab = new Lab(namespaces, weListen, tcpEcn == 0 ? null : MARKING, this::record)) {
            assertThat(lab.setKernel("tcp_ecn", tcpEcn)).isTrue();
            assertThat(intact(lab.exchange(weListen, flow, 1_000_000))
                            .transport()
                            .feedback())
                    .isEqualTo(expected);
            List<ExtendedEcn> data = from(lab.host.address()).stream()
                    .filter(packet -> packet.payloadBytes > 0)
                    .map(ExtendedEcn::of)
                    .toList();
            if (expected == FeedbackScheme.NONE) {
                assertThat(data).containsOnly(ExtendedEcn.NOT_RECT);
            } else {
                assertThat(data).startsWith(ExtendedEcn.FNE).contains(ExtendedEcn.RECT, ExtendedEcn.RE_ECHO);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void negotiatesAccurateEcnWithAKernelThatHasIt(boolean weListen) throws Exception {
        try (Lab lab = new Lab(namespaces, false, MARKING, this::record)) {
            Assumptions.assumeTrue(lab.setKernel("tcp_ecn", 3), "this kernel refuses net.ipv4.tcp_ecn=3");
            TcpResult result = intact(lab.exchange(weListen, "prague", 1_000_000));
            assertThat(result.transport().feedback()).isEqualTo(FeedbackScheme.ACCECN);
            assertThat(result.sent().segments(Ecn.ECT1)).isPositive();
            assertThat(result.marksFedBack()).isPositive();
        }
    }

    @Test
    void probesAShutWindowAndResumes() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, this::record)) {
            byte[] data = Lab.data(3, 1_000_000);
            ServerSocket listener = lab.kernelListener();
            listener.setReceiveBufferSize(32_768);
            Future<TcpResult> ours = lab.start(
                    TcpSession.connect(lab.host, lab.kernelAddress, Lab.PORT, Lab.options("cubic", 1 << 16)),
                    new ByteArrayInputStream(data),
                    OutputStream.nullOutputStream());
            Socket socket = lab.keep(listener.accept());
            awaitShutWindows(lab.kernelAddress, 3);
            assertThat(socket.getInputStream().readAllBytes()).isEqualTo(data);
            socket.close();
            assertThat(Lab.await(ours).failure()).isNull();
        }
    }

    @Test
    void shutsItsWindowWhileTheOutputIsNotRead() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, this::record)) {
            byte[] data = Lab.data(4, 2_000_000);
            CountDownLatch reading = new CountDownLatch(1);
            ByteArrayOutputStream arrived = new ByteArrayOutputStream() {
                @Override
                public synchronized void write(byte[] bytes, int start, int length) {
                    assertThatCode(reading::await).doesNotThrowAnyException();
                    super.write(bytes, start, length);
                }
            };
            Future<TcpResult> ours = lab.start(
                    TcpSession.listen(lab.host, Lab.PORT, Lab.options("prague", 1 << 16)),
                    InputStream.nullInputStream(),
                    arrived);
            Socket socket = lab.kernelClient(Lab.PORT);
            Future<Integer> written = lab.start(() -> {
                socket.getOutputStream().write(data);
                socket.shutdownOutput();
                return data.length;
            });
            awaitShutWindows(lab.host.address(), 2);
            reading.countDown();
            assertThat(Lab.await(ours).received().bytes()).isEqualTo((long) Lab.await(written));
            assertThat(arrived.toByteArray()).isEqualTo(data);
        }
    }

    /** All but the first answer probes. */
    private void awaitShutWindows(Address from, int count) throws InterruptedException {
        while (from(from).stream().filter(packet -> packet.tcp.window == 0).count() < count) {
            Thread.sleep(20);
        }
    }

    @Test
    void whatArrivedBeforeAResetIsWrittenAndTheResetReported() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            ByteArrayOutputStream arrived = new ByteArrayOutputStream();
            Future<TcpResult> ours = lab.start(
                    TcpSession.listen(lab.host, Lab.PORT, Lab.options("prague", 1 << 16)),
                    InputStream.nullInputStream(),
                    arrived);
            Socket socket = lab.kernelClient(Lab.PORT);
            socket.getOutputStream().write(new byte[] {1, 2, 3});
            socket.setSoLinger(true, 0);
            socket.close();
            assertThat(Lab.await(ours).failure()).isEqualTo(TcpEndpoint.Failure.RESET);
            assertThat(arrived.toByteArray()).containsExactly(1, 2, 3);
        }
    }

    @Test
    void anOutputThatFailsResetsThePeer() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            Future<TcpResult> ours = lab.start(
                    TcpSession.listen(lab.host, Lab.PORT, Lab.options("prague", 1 << 16)),
                    new PipedInputStream(new PipedOutputStream()),
                    new PipedOutputStream());
            Socket socket = lab.kernelClient(Lab.PORT);
            socket.getOutputStream().write(1);
            assertThatThrownBy(() -> socket.getInputStream().read()).isInstanceOf(SocketException.class);
            assertThatThrownBy(() -> Lab.await(ours)).hasMessageContaining("could not write the output");
        }
    }

    @Test
    void otherPortsAndASecondClientAreRefusedWhileTheFirstGoesOn() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            Future<TcpResult> ours = lab.start(
                    TcpSession.listen(lab.host, Lab.PORT, Lab.options("prague", 1 << 16)),
                    new ByteArrayInputStream(new byte[] {7}),
                    OutputStream.nullOutputStream());
            assertThatThrownBy(() -> lab.kernelClient(Lab.PORT + 1)).hasMessageContaining("refused");
            Socket first = lab.kernelClient(Lab.PORT);
            assertThatThrownBy(() -> lab.kernelClient(Lab.PORT)).hasMessageContaining("refused");
            assertThat(first.getInputStream().readAllBytes()).containsExactly(7);
            first.close();
            assertThat(Lab.await(ours).failure()).isNull();
        }
    }

    @Test
    void aClosedPortRefusesAndSilenceTimesOut() throws Exception {
        try (Lab lab = new Lab(namespaces, false, null, null)) {
            assertThat(connect(lab, lab.kernelAddress, 60_000)).isEqualTo(TcpEndpoint.Failure.REFUSED);
            assertThat(connect(lab, Address.parse("192.0.2.9"), 100)).isEqualTo(TcpEndpoint.Failure.TIMED_OUT);
        }
    }

    private static TcpEndpoint.@Nullable Failure connect(Lab lab, Address peer, long timeoutMillis) throws Exception {
        TcpOptions options = new TcpOptions(TcpOptions.parseFlow("reno"), 4096, 1500, timeoutMillis * 1_000_000);
        return Lab.await(lab.start(
                        TcpSession.connect(lab.host, peer, Lab.PORT, options),
                        InputStream.nullInputStream(),
                        OutputStream.nullOutputStream()))
                .failure();
    }
}
