package dev.lowtide.traffic;

import dev.lowtide.path.PacketSink;
import dev.lowtide.result.TransportResult;
import dev.lowtide.udp.UdpMessage;

/** Live video over UDP Prague. The encoder takes each frame's size from the sender. A frame that loses a packet never completes. */
final class PragueVideo extends FrameClock implements Flow {
    /** More than can be under way at once. */
    private static final int FRAMES = 4096;

    private final UdpSession session;
    private final long[] capturedNanos = new long[FRAMES];
    private final int[] arrivedBytes = new int[FRAMES];

    PragueVideo(FlowContext context) {
        super(context);
        session = new UdpSession(context, this::onData);
    }

    @Override
    void onFrame(long nowNanos) {
        frames.onStart();
        int budget = session.sender.frameBudgetBytes((long) intervalNanos);
        int number = budget == 0 ? 0 : session.sender.offerFrame((int) frameBytes(budget * 8e9 / intervalNanos));
        if (number != 0) {
            capturedNanos[number & (FRAMES - 1)] = nowNanos;
            arrivedBytes[number & (FRAMES - 1)] = 0;
        }
        session.senderHost.flush(nowNanos);
    }

    private void onData(UdpMessage header, int datagramBytes, long nowNanos) {
        context.meter().onInOrder(datagramBytes - header.bytes());
        int slot = header.frameNumber & (FRAMES - 1);
        arrivedBytes[slot] += Math.min(datagramBytes, header.frameBytes - header.frameOffset);
        if (arrivedBytes[slot] == header.frameBytes) {
            frames.onComplete(capturedNanos[slot], nowNanos);
        }
    }

    @Override
    public PacketSink receiver() {
        return session.receiver();
    }

    @Override
    public PacketSink sender() {
        return session.sender();
    }

    @Override
    public long windowBytes() {
        return session.windowBytes();
    }

    @Override
    public TransportResult transport() {
        return session.transport();
    }
}
