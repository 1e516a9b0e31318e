package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.Arrays;

/** Asks a responder for a stream, with the empty ACK that udp_prague's sender waits for, and receives it. */
public final class IncomingStream implements TestStream {
    private static final long RETRY_NANOS = 700_000_000;

    /** Enough for the responder to afford its challenge several times. */
    private static final int TRIGGER_BYTES = 64;

    private static final int FAREWELLS = 2;

    private final FlowKey flow;
    private final Request request;
    private final UdpReceiver receiver;
    private final UdpMessage trigger = new UdpMessage();
    private long triggerNanos;
    private long heardNanos = Long.MIN_VALUE;
    private long endNanos = NEVER;
    private int farewellsLeft = FAREWELLS;
    private boolean stopped;
    private boolean challenged;

    /** {@code flow} is that of the feedback. */
    public IncomingStream(FlowKey flow, Request request, FlowObserver observer, long nowNanos) {
        this.flow = flow;
        this.request = request;
        receiver = new UdpReceiver(flow, request.receiverConfig(true, 0), observer);
        trigger.kind = MessageKind.ACK;
        triggerNanos = nowNanos;
    }

    @Override
    public boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        boolean isChallenge = packet.payloadBytes == MessageKind.DATA.headerBytes();
        if (isChallenge) {
            // It is Not-ECT so that it passes every path, which must not be taken for bleaching.
            packet.ecn = Ecn.ECT1;
        }
        if (stopped || receiver.accept(packet, arrivalNanos) == null) {
            return true;
        }
        challenged = isChallenge;
        heardNanos = isChallenge ? heardNanos : nowNanos;
        if (!isChallenge && triggerNanos != NEVER) {
            triggerNanos = NEVER;
            endNanos = request.durationMillis() == Request.ENDLESS
                    ? NEVER
                    : nowNanos + request.durationMillis() * 1_000_000L;
        }
        return receiver.mayDefer();
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        if (stopped) {
            if (farewellsLeft == 0) {
                return false;
            }
            farewellsLeft--;
            writeTrigger(out, request.with(0, 0));
        } else if (receiver.pollTransmit(out, nowNanos)) {
            out.ecn = challenged ? Ecn.NOT_ECT : out.ecn;
        } else if (nowNanos >= triggerNanos) {
            triggerNanos = nowNanos + RETRY_NANOS;
            writeTrigger(out, request);
        } else {
            return false;
        }
        return true;
    }

    private void writeTrigger(Packet out, Request asked) {
        byte[] payload = Envelope.address(out, flow, Ecn.NOT_ECT, 0, TRIGGER_BYTES);
        Arrays.fill(payload, 0, TRIGGER_BYTES, (byte) 0);
        asked.emit(payload, trigger.emit(payload, 0));
    }

    @Override
    public long nextDeadlineNanos() {
        return stopped ? NEVER : Math.min(receiver.nextDeadlineNanos(), Math.min(triggerNanos, endNanos));
    }

    @Override
    public void onDeadline(long nowNanos) {
        stopped |= nowNanos >= endNanos;
    }

    @Override
    public long heardNanos() {
        return heardNanos;
    }

    @Override
    public boolean isOver(long nowNanos) {
        return stopped && farewellsLeft == 0;
    }

    @Override
    public void stop(long nowNanos) {
        stopped = true;
    }
}
