package dev.lowtide.capture.file;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.tunnel.Decapsulation;
import dev.lowtide.wire.IpHeader;
import dev.lowtide.wire.PacketParser;
import dev.lowtide.wire.ParseStatus;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Takes frames apart into their IP packets, outermost first. ICMP is never opened, so quoted headers do not count. */
public final class Dissector {
    private static final int MAX_DEPTH = 4;
    private static final int FRAGMENT_SLOTS = 4096;

    /** What a frame turned out to be. */
    public enum Content {
        IP,
        NOT_IP,
        UNREADABLE_IP,
        UNKNOWN_LINK
    }

    private final PacketParser parser = new PacketParser();
    private final Packet[] layers = new Packet[MAX_DEPTH];

    /** The flows of recent first fragments, which lend their ports to the later ones. */
    private final FlowKey[] fragmentFlows = new FlowKey[FRAGMENT_SLOTS];

    private final int[] fragmentIds = new int[FRAGMENT_SLOTS];
    private int depth;
    private @Nullable Ecn unreadableEcn;
    private ParseStatus status = ParseStatus.OK;
    private int identification;
    private int fragmentOffsetBytes;
    private boolean fragment;
    private int payloadOffset;
    private int payloadEnd;

    public Dissector() {
        Arrays.setAll(layers, index -> new Packet());
        Arrays.fill(fragmentFlows, FlowKey.NONE);
    }

    /** The other methods describe the last frame for which this returned {@link Content#IP}. */
    public Content dissect(Frame frame) {
        int at = LinkLayer.findIp(frame);
        if (at < 0) {
            return at == LinkLayer.UNKNOWN_TYPE ? Content.UNKNOWN_LINK : Content.NOT_IP;
        }
        depth = 0;
        int first = at;
        int end = frame.end;
        while (at >= 0 && depth < MAX_DEPTH && parseLayer(frame, at, end)) {
            Encapsulation tunnel = status == ParseStatus.OK ? Encapsulation.of(innermost().flow) : null;
            end = payloadEnd;
            at = tunnel == null ? LinkLayer.NO_IP : tunnel.findIp(frame.bytes, payloadOffset, end);
        }
        if (depth > 0) {
            return Content.IP;
        }
        unreadableEcn = first + 2 <= frame.end ? IpHeader.ecnOf(frame.bytes, first) : null;
        return Content.UNREADABLE_IP;
    }

    private boolean parseLayer(Frame frame, int at, int end) {
        Packet packet = layers[depth];
        ParseStatus result = parser.parse(frame.bytes, at, end, frame.wireBytes - (at - frame.at), packet);
        if (!result.hasIp()) {
            return false;
        }
        depth++;
        status = result;
        identification = parser.ip().identification();
        fragmentOffsetBytes = parser.ip().fragmentOffsetBytes();
        fragment = parser.ip().isFragment();
        payloadOffset = parser.payloadOffset();
        payloadEnd = payloadOffset + parser.availablePayloadBytes();
        if (fragment) {
            joinFragment(packet);
        }
        return true;
    }

    private void joinFragment(Packet packet) {
        FlowKey flow = packet.flow;
        int slot = (identification
                        + 31
                                * Long.hashCode(flow.source().low()
                                        + 31 * flow.destination().low()))
                & (FRAGMENT_SLOTS - 1);
        FlowKey first = fragmentFlows[slot];
        if (fragmentOffsetBytes == 0) {
            fragmentFlows[slot] = flow;
            fragmentIds[slot] = identification;
        } else if (fragmentIds[slot] == identification
                && first.source().equals(flow.source())
                && first.destination().equals(flow.destination())) {
            packet.flow = first;
        }
    }

    /** After {@link Content#UNREADABLE_IP}: the ECN field, if the header's first two bytes are IP's. */
    public @Nullable Ecn unreadableEcn() {
        return unreadableEcn;
    }

    public Packet outermost() {
        return layers[0];
    }

    public Packet innermost() {
        return layers[depth - 1];
    }

    /** How many IP headers the frame has. */
    public int depth() {
        return depth;
    }

    public Packet layer(int index) {
        return layers[index];
    }

    /** The ECN field that the innermost packet would have after its tunnels' egresses (RFC 6040 §4.2). */
    public Ecn deliveredEcn() {
        Ecn ecn = layers[0].ecn;
        for (int index = 1; index < depth; index++) {
            Ecn outgoing = Decapsulation.of(layers[index].ecn, ecn).outgoing();
            ecn = outgoing == null ? Ecn.NOT_ECT : outgoing;
        }
        return ecn;
    }

    /** How much of the innermost packet was read. */
    public ParseStatus status() {
        return status;
    }

    public boolean isFragment() {
        return fragment;
    }

    /** Where in the frame's buffer the innermost payload starts. */
    public int payloadOffset() {
        return payloadOffset;
    }

    public int payloadEnd() {
        return payloadEnd;
    }

    /** The innermost IP identification, 0 if there is none. */
    public int identification() {
        return identification;
    }

    public int fragmentOffsetBytes() {
        return fragmentOffsetBytes;
    }
}
