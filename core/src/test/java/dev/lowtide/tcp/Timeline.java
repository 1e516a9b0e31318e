package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.classic.Reno;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/**
 * Plays a script against one endpoint, in the manner of packetdrill. A line is an optional time in milliseconds and then
 * {@code < SEGMENT} (arrives), {@code > SEGMENT} (must leave at exactly that time), a call such as {@code write 3000}, or
 * a check such as {@code state CLOSED}. Any segment that the script does not expect fails it.
 */
final class Timeline {
    private static final long MS = Wire.MS;

    final TcpEndpoint endpoint;
    private final CongestionControl control;
    private final ScriptedPeer peer = new ScriptedPeer();
    private final Queue<Packet> sent = new ArrayDeque<>();
    private long nowNanos;

    private Timeline(boolean client, FeedbackScheme scheme, int bufferBytes, CongestionControl control) {
        TcpConfig config = TcpConfig.withPayload(1500, scheme, bufferBytes);
        int initial = ScriptedPeer.OURS.initialSequence();
        this.control = control;
        endpoint = client
                ? TcpEndpoint.connect(config, Wire.FLOW, initial, control, new SeededRandom(1))
                : TcpEndpoint.listen(config, initial, control, new SeededRandom(1));
        collect();
    }

    static Timeline client(FeedbackScheme scheme, CongestionControl control) {
        return new Timeline(true, scheme, 1 << 17, control);
    }

    static Timeline client() {
        return client(FeedbackScheme.NONE, new Reno(false));
    }

    static Timeline server(FeedbackScheme scheme, CongestionControl control) {
        return new Timeline(false, scheme, 1 << 17, control);
    }

    static Timeline server(int bufferBytes) {
        return new Timeline(false, FeedbackScheme.NONE, bufferBytes, new Reno(false));
    }

    /** Open at 100 ms with segments of 1000 bytes and SACK. The round trip is 100 ms, so the timeout is 300 ms. */
    static Timeline established(CongestionControl control) {
        return client(FeedbackScheme.NONE, control).play("> S; 100 < S.; > .");
    }

    static Timeline established() {
        return established(new Reno(false));
    }

    /** Lines end at a line break or a semicolon. */
    Timeline play(String script) {
        for (String line : script.strip().split("\\s*[;\n]\\s*", -1)) {
            try {
                step(new ArrayDeque<>(List.of(line.split(" +", -1))));
            } catch (AssertionError e) {
                throw new AssertionError("at " + nowNanos / 1e6 + " ms, '" + line + "': " + e.getMessage(), e);
            }
        }
        expectSilence();
        return this;
    }

    private void step(Queue<String> words) {
        if (Character.isDigit(words.element().charAt(0))) {
            advanceTo(Math.round(Double.parseDouble(words.remove()) * MS));
        }
        String verb = words.remove();
        if (verb.equals(">")) {
            peer.expect(List.copyOf(words), sent);
            return;
        }
        expectSilence();
        switch (verb) {
            case "<" -> endpoint.receive(peer.build(List.copyOf(words)), nowNanos);
            case "write" -> {
                int bytes = Integer.parseInt(words.remove());
                assertThat(endpoint.write(new byte[bytes], 0, bytes)).isEqualTo(bytes);
            }
            case "read" -> {
                int bytes = Integer.parseInt(words.remove());
                assertThat(endpoint.read(new byte[1 << 17], 0, Math.max(bytes, 1)))
                        .isEqualTo(bytes);
            }
            case "close" -> endpoint.close();
            case "abort" -> endpoint.abort();
            default -> assertThat(observe(verb)).isEqualTo(words.remove());
        }
        collect();
    }

    private String observe(String what) {
        return switch (what) {
            case "state" -> endpoint.state().name();
            case "failure" -> endpoint.failure().map(Enum::name).orElse("none");
            case "fault" -> endpoint.ecnFault().map(Enum::name).orElse("none");
            case "feedback" -> endpoint.feedback().orElseThrow().name();
            case "cwnd" -> String.valueOf(control.windowBytes() / ScriptedPeer.SEGMENT_BYTES);
            case "srtt" -> String.valueOf(endpoint.smoothedRttNanos() / MS);
            case "marks" -> String.valueOf(((FixedWindow) control).markedPackets);
            default -> throw new IllegalArgumentException(what);
        };
    }

    private void advanceTo(long nanos) {
        assertThat(nanos).isGreaterThanOrEqualTo(nowNanos);
        while (nowNanos < nanos) {
            expectSilence();
            nowNanos = Math.min(nanos, endpoint.nextDeadlineNanos());
            endpoint.onDeadline(nowNanos);
            collect();
        }
    }

    private void collect() {
        for (Packet packet = new Packet(); endpoint.pollTransmit(packet, nowNanos); packet = new Packet()) {
            peer.learnClock(packet, nowNanos);
            sent.add(packet);
        }
        assertThat(endpoint.nextDeadlineNanos()).isGreaterThan(nowNanos);
    }

    private void expectSilence() {
        if (!sent.isEmpty()) {
            throw new AssertionError("unexpected " + ScriptedPeer.describe(sent.element()));
        }
    }
}
