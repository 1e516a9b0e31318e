package dev.lowtide.udp;

import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.Arrays;

/** Sends filler, in bulk or as video, for the time that a request gives. */
public final class OutgoingStream implements TestStream {
    /** The longest wait for the last feedback. */
    private static final long LINGER_NANOS = 1_000_000_000;

    private final Request request;
    private final UdpSender sender;
    private final long frameIntervalNanos;
    private long frameNanos = NEVER;
    private long endNanos;
    private boolean stopped;

    public OutgoingStream(
            FlowKey flow, Request request, int firstSequence, int clockOrigin, FlowObserver observer, long nowNanos) {
        this.request = request;
        Feedback feedback = request.control() == Request.Control.CUBIC ? Feedback.CLASSIC : Feedback.ACCURATE;
        SenderConfig config = new SenderConfig(
                request.datagramBytes(),
                request.capKilobitsPerSecond() * 1000L,
                request.dscp(),
                feedback,
                null,
                1_000_000L
                        * (request.reportPeriodMillis() > 0
                                ? request.reportPeriodMillis()
                                : SenderConfig.USUAL_REPORT_PERIOD_MILLIS),
                firstSequence,
                clockOrigin);
        sender = new UdpSender(flow, config, request.control().create(), observer);
        endNanos =
                request.durationMillis() == Request.ENDLESS ? NEVER : nowNanos + request.durationMillis() * 1_000_000L;
        frameIntervalNanos = request.framesPerSecond() == 0 ? 0 : 1_000_000_000 / request.framesPerSecond();
        if (frameIntervalNanos == 0) {
            sender.offerEndlessly();
        } else {
            frameNanos = nowNanos;
        }
    }

    public UdpSender sender() {
        return sender;
    }

    @Override
    public boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        sender.receive(packet, arrivalNanos, nowNanos);
        return true;
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        if (!sender.pollTransmit(out, nowNanos)) {
            return false;
        }
        int headerBytes = (frameIntervalNanos == 0 ? MessageKind.DATA : MessageKind.FRAME).headerBytes();
        request.emit(out.payload(), headerBytes);
        // The buffer may hold what another peer sent.
        Arrays.fill(out.payload(), headerBytes + Request.BYTES, out.payloadBytes, (byte) 0);
        return true;
    }

    @Override
    public long nextDeadlineNanos() {
        return Math.min(sender.nextDeadlineNanos(), stopped ? NEVER : Math.min(frameNanos, endNanos));
    }

    @Override
    public void onDeadline(long nowNanos) {
        sender.onDeadline(nowNanos);
        if (nowNanos >= endNanos) {
            stop(nowNanos);
        } else if (nowNanos >= frameNanos) {
            frameNanos += (1 + (nowNanos - frameNanos) / frameIntervalNanos) * frameIntervalNanos;
            int bytes = sender.frameBudgetBytes(frameIntervalNanos);
            if (bytes > 0) {
                sender.offerFrame(bytes);
            }
        }
    }

    @Override
    public long heardNanos() {
        return sender.heardNanos();
    }

    @Override
    public boolean isOver(long nowNanos) {
        return stopped && (sender.flightPackets() == 0 || nowNanos - endNanos > LINGER_NANOS);
    }

    @Override
    public void stop(long nowNanos) {
        stopped = true;
        endNanos = Math.min(endNanos, nowNanos);
        sender.stop();
    }
}
