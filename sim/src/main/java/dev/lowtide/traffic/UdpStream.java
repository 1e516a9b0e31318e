package dev.lowtide.traffic;

import dev.lowtide.event.Event;
import dev.lowtide.path.PacketSink;
import dev.lowtide.scenario.FlowSpec;

/** Evenly spaced datagrams at a fixed rate. */
final class UdpStream extends Event implements Flow {
    /** Streams at related rates would lock in phase; each datagram is late by up to the gap, but no more than this. */
    private static final long MAX_NOISE_NANOS = 250_000;

    private final FlowContext context;
    private final Datagrams datagrams;
    private final long startNanos;
    private final long stopNanos;
    private final long sizeBytes;
    private final double nanosPerByte;
    private final long noiseNanos;
    private long sentBytes;
    private long receivedBytes;

    UdpStream(FlowContext context) {
        this.context = context;
        FlowSpec spec = context.spec();
        datagrams = new Datagrams(context);
        startNanos = spec.get(FlowSpec.START);
        stopNanos = context.stopNanos();
        sizeBytes = spec.settings().find(FlowSpec.SIZE).orElse(Long.MAX_VALUE);
        nanosPerByte = 8e9 / (double) spec.get(FlowSpec.RATE);
        noiseNanos = context.noisy() ? Math.min(MAX_NOISE_NANOS, (long) (datagrams.payloadBytes * nanosPerByte)) : 0;
        scheduleNext();
    }

    @Override
    protected void fire(long nowNanos) {
        sentBytes += datagrams.send(sizeBytes - sentBytes, 0, nowNanos);
        scheduleNext();
    }

    private void scheduleNext() {
        long nextNanos = startNanos + (long) ((double) sentBytes * nanosPerByte);
        if (sentBytes < sizeBytes && nextNanos < stopNanos) {
            context.events().schedule(this, nextNanos + context.random().below(noiseNanos));
        }
    }

    @Override
    public PacketSink receiver() {
        return (packet, nowNanos) -> {
            receivedBytes += packet.payloadBytes;
            datagrams.receive(packet);
            if (receivedBytes == sizeBytes) {
                context.meter().onComplete(nowNanos);
            }
        };
    }

    @Override
    public PacketSink sender() {
        return (packet, nowNanos) -> context.pool().release(packet);
    }
}
