package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.path.PacketSink;
import dev.lowtide.scenario.FlowSpec;

/** Video at a fixed mean rate. A frame counts as delivered only if all of its datagrams are. */
final class UdpVideo extends FrameClock implements Flow {
    /** A frame that is this many frames late has been given up. A power of two. */
    private static final int TRACKED_FRAMES = 1024;

    private final Datagrams datagrams;
    private final double bitsPerSecond;
    private final double spread;
    private final long[] capturedNanos = new long[TRACKED_FRAMES];
    private final long[] missingBytes = new long[TRACKED_FRAMES];
    private long frame;
    private long unsentBytes;
    private double nanosPerByte;

    private final Event pacer = new Event() {
        @Override
        protected void fire(long nowNanos) {
            sendDue(nowNanos);
        }
    };

    UdpVideo(FlowContext context) {
        super(context);
        datagrams = new Datagrams(context);
        bitsPerSecond = (double) context.spec().get(FlowSpec.RATE);
        spread = context.spec().get(FlowSpec.SPREAD);
    }

    @Override
    void onFrame(long nowNanos) {
        while (unsentBytes > 0) {
            unsentBytes -= datagrams.send(unsentBytes, frame, nowNanos);
        }
        frames.onStart();
        unsentBytes = frameBytes(bitsPerSecond);
        nanosPerByte = spread * intervalNanos / (double) unsentBytes;
        int slot = (int) (++frame % TRACKED_FRAMES);
        capturedNanos[slot] = nowNanos;
        missingBytes[slot] = unsentBytes;
        sendDue(nowNanos);
    }

    private void sendDue(long nowNanos) {
        if (unsentBytes > 0) {
            int sent = datagrams.send(unsentBytes, frame, nowNanos);
            unsentBytes -= sent;
            if (unsentBytes > 0) {
                context.events().schedule(pacer, nowNanos + (long) (sent * nanosPerByte));
            }
        }
    }

    @Override
    public PacketSink receiver() {
        return (packet, nowNanos) -> {
            int slot = (int) (packet.label.message % TRACKED_FRAMES);
            if (frame - packet.label.message < TRACKED_FRAMES && (missingBytes[slot] -= packet.payloadBytes) == 0) {
                frames.onComplete(capturedNanos[slot], nowNanos);
            }
            datagrams.receive(packet);
        };
    }

    @Override
    public PacketSink sender() {
        return (packet, nowNanos) -> context.pool().release(packet);
    }
}
