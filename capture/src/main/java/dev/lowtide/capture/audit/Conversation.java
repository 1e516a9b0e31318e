package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.Dissector;
import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.UdpMessage;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The two directions between a pair of ends. */
final class Conversation {
    /** A flow without readable feedback gets a time series once it has this many packets. */
    private static final int MIN_BLIND_PACKETS = 16;

    final DetailBudget budget;
    final boolean reEcnDomain;
    final Flow forward;
    final Flow backward;

    /** The numbers of its first and latest frames in the capture. */
    final long firstFrame;

    long latestFrame;

    private @Nullable TcpConversation tcp;

    @SuppressWarnings("NullAway") // the flows only keep the reference
    Conversation(FlowKey key, DetailBudget budget, boolean reEcnDomain, long firstFrame) {
        this.budget = budget;
        this.reEcnDomain = reEcnDomain;
        this.firstFrame = firstFrame;
        forward = new Flow(key, this);
        backward = new Flow(key.reversed(), this);
    }

    Flow opposite(Flow flow) {
        return flow == forward ? backward : forward;
    }

    long packets() {
        return forward.packets() + backward.packets();
    }

    /** Follows the transport of a packet whose header could be read. */
    void follow(Flow flow, Dissector frame, ByteBuffer bytes, UdpMessage message, AckSample sample) {
        Packet packet = frame.innermost();
        if (packet.flow.protocol() == FlowKey.TCP) {
            if (tcp == null) {
                tcp = new TcpConversation(reEcnDomain);
            }
            tcp.onSegment(flow, packet, frame.deliveredEcn(), sample);
            return;
        }
        int length = frame.payloadEnd() - frame.payloadOffset();
        if (packet.flow.protocol() == FlowKey.UDP
                && message.parse(bytes.array(), bytes.arrayOffset() + frame.payloadOffset(), length)) {
            if (!message.kind.isData()) {
                opposite(flow).udpTrack().onFeedback(message, packet.payloadBytes, sample);
                return;
            }
            flow.udpTrack().onData(message, packet.payloadBytes, frame.deliveredEcn(), sample.nowNanos);
        }
        if (flow.packets() >= MIN_BLIND_PACKETS && !flow.isAnswered()) {
            flow.dynamics(sample.nowNanos)
                    .onBlindPacket(sample.nowNanos, packet.payloadBytes, frame.deliveredEcn() == Ecn.CE);
        }
    }
}
