package dev.lowtide.udp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.tcp.EcnFault;
import java.util.Optional;

/**
 * The sending end of UDP Prague, for any congestion control. It takes ACKs and reports alike. It writes each message's
 * header and leaves the payload after it to the caller. Nothing is sent again.
 */
public final class UdpSender implements Endpoint {
    /** An encoder aims below the rate on offer, so that a frame is gone before the next comes. */
    private static final double FRAME_HEADROOM = 0.85;

    private static final int MAX_WAITING_FRAMES = 16;

    private final FlowKey flow;
    private final SenderConfig config;
    private final SendControl gate;
    private final UdpMessage message = new UdpMessage();
    private final int[] frameSizes = new int[MAX_WAITING_FRAMES];
    private long wantedPackets;
    private int bulkBytes;
    private int singleBytes;
    private int framesOffered;
    private int framesSent;
    private int frameOffset;
    private long frameBacklogBytes;
    private long heardNanos = Long.MIN_VALUE;

    public UdpSender(FlowKey flow, SenderConfig config, CongestionControl control, FlowObserver observer) {
        this.flow = flow;
        this.config = config;
        gate = new SendControl(config, control, observer);
    }

    /** Goes on from an exchange in which the peer answered a packet of ours with {@code answer}. */
    void continueFrom(UdpMessage answer, long rttNanos, long nowNanos) {
        gate.reader.adopt(answer);
        gate.start(rttNanos + gate.loopDelayOf(answer), nowNanos);
        heardNanos = nowNanos;
    }

    /** Sends full datagrams until {@link #stop}. */
    public void offerEndlessly() {
        wantedPackets = Long.MAX_VALUE;
        bulkBytes = config.datagramBytes();
    }

    /** Sends datagrams of equal size until this much payload has arrived, as an application that repairs losses would. */
    public void offerTransfer(long payloadBytes) {
        int room = config.datagramBytes() - MessageKind.DATA.headerBytes();
        wantedPackets = (payloadBytes + room - 1) / room;
        bulkBytes = (int) ((payloadBytes + wantedPackets - 1) / wantedPackets) + MessageKind.DATA.headerBytes();
    }

    /** Makes the next packet a data message with this much payload. */
    public void offerDatagram(int payloadBytes) {
        singleBytes = payloadBytes + MessageKind.DATA.headerBytes();
    }

    /** Queues a frame, whose size includes the messages' headers. Returns its number, or 0 if too many wait. */
    public int offerFrame(int bytes) {
        if (framesOffered - framesSent == MAX_WAITING_FRAMES) {
            return 0;
        }
        int size = Math.max(bytes, MessageKind.FRAME.headerBytes());
        frameSizes[framesOffered & (MAX_WAITING_FRAMES - 1)] = size;
        frameBacklogBytes += size;
        return ++framesOffered;
    }

    /** How large a frame may be if one comes in each such interval; 0 if this one should be skipped. */
    public int frameBudgetBytes(long intervalNanos) {
        long allowed = gate.allowedBitsPerSecond();
        if (allowed == 0 || gate.rtt.smoothedNanos() == 0) {
            return frameBacklogBytes > 0 ? 0 : config.datagramBytes();
        }
        double rate = FRAME_HEADROOM * (double) allowed;
        if (config.capBitsPerSecond() > 0) {
            rate = Math.min(rate, (double) config.capBitsPerSecond());
        }
        return (int) Math.max(0, Math.min(1 << 30, rate * (double) intervalNanos / 8e9 - (double) frameBacklogBytes));
    }

    /** Forgets whatever has not been sent. */
    public void stop() {
        wantedPackets = 0;
        singleBytes = 0;
        framesSent = framesOffered;
        frameOffset = 0;
        frameBacklogBytes = 0;
    }

    @Override
    public void receive(Packet packet, long nowNanos) {
        receive(packet, nowNanos, nowNanos);
    }

    /** Handles a packet that has waited for us since {@code arrivalNanos}. */
    public void receive(Packet packet, long arrivalNanos, long nowNanos) {
        if (message.parse(packet.payload(), 0, packet.payloadBytes)
                && !message.kind.isData()
                && gate.onFeedback(message, arrivalNanos, nowNanos)) {
            heardNanos = nowNanos;
        }
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        gate.start(0, nowNanos);
        if (!hasData()) {
            gate.demand.onRanDry();
            return false;
        }
        if (!gate.allows(nowNanos)) {
            return false;
        }
        int bytes = framesSent != framesOffered ? cutFrame() : cutData();
        byte[] payload = Envelope.address(out, flow, Ecn.NOT_ECT, config.dscp(), bytes);
        gate.ecn.write(out, nowNanos);
        gate.clock.stamp(message, nowNanos);
        message.sequence = gate.onSend(bytes, out.ecn.isCapable(), nowNanos);
        message.emit(payload, 0);
        return true;
    }

    private boolean hasData() {
        return singleBytes > 0
                || framesSent != framesOffered
                || (wantedPackets > 0
                        && gate.reader.delivered() + gate.flightPackets() + gate.gaps.undecided() < wantedPackets);
    }

    private int cutData() {
        message.kind = MessageKind.DATA;
        int bytes = singleBytes > 0 ? singleBytes : bulkBytes;
        singleBytes = 0;
        return bytes;
    }

    /** As in udp_prague, a frame's last packet is padded to the least size. */
    private int cutFrame() {
        message.kind = MessageKind.FRAME;
        message.frameNumber = framesSent + 1;
        message.frameOffset = frameOffset;
        message.frameBytes = frameSizes[framesSent & (MAX_WAITING_FRAMES - 1)];
        int bytes = Math.min(config.datagramBytes(), message.frameBytes - frameOffset);
        frameOffset += bytes;
        frameBacklogBytes -= bytes;
        if (frameOffset == message.frameBytes) {
            frameOffset = 0;
            framesSent++;
        }
        return Math.max(bytes, SenderConfig.MIN_DATAGRAM_BYTES);
    }

    @Override
    public long nextDeadlineNanos() {
        return Math.min(gate.deadlineNanos(), hasData() ? gate.readyNanos() : NEVER);
    }

    @Override
    public void onDeadline(long nowNanos) {
        gate.onDeadline(nowNanos);
    }

    /** When a packet could go if there were one, or {@link #NEVER} while the window is full. */
    public long readyNanos(long nowNanos) {
        gate.start(0, nowNanos);
        return gate.allows(nowNanos) ? nowNanos : gate.readyNanos();
    }

    /** When feedback last came, or {@link Long#MIN_VALUE} if none has. */
    public long heardNanos() {
        return heardNanos;
    }

    public long flightPackets() {
        return gate.flightPackets();
    }

    public long sentPackets() {
        return gate.log.newest();
    }

    /** 0 before the first round trip. */
    public long smoothedRttNanos() {
        return gate.rtt.smoothedNanos();
    }

    /** The UDP payload that the control allows, or 0 before the first round trip. */
    public long allowedBitsPerSecond() {
        return gate.allowedBitsPerSecond();
    }

    /** Why packets are no longer ECN-capable. */
    public Optional<EcnFault> ecnFault() {
        return Optional.ofNullable(gate.fault());
    }
}
