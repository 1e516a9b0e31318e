package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.Dissector;
import dev.lowtide.capture.file.Encapsulation;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.reecn.ExtendedEcn;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One direction of a conversation, by its innermost IP header. A value that the capture cannot show is null. */
public final class Flow {
    /**
     * The tunnel that a flow was first seen in.
     *
     * @param kind the innermost encapsulation
     * @param outer the flow of the header around the packets
     * @param pairs the packets by inner, then outer ECN field
     */
    public record Tunnelled(Encapsulation kind, FlowKey outer, EcnPairs pairs) {}

    record Fault(Rule rule, String observation) {}

    private final FlowKey key;
    private final Conversation conversation;
    private final EcnCounts ecn = new EcnCounts();
    private long bytes;
    private FeedbackKind feedback;
    private long cePacketsFedBack;
    private long ceBytesFedBack = -1;
    private long losses;
    private long reordered;
    private long ecePackets;
    private long cwrPackets;
    private @Nullable Tunnelled tunnel;
    private @Nullable ReEcnAccount reEcn;
    private @Nullable TcpTrack track;
    private @Nullable UdpPragueTrack udpTrack;
    private @Nullable Dynamics dynamics;

    @Nullable
    Fault handshakeFault;

    /** Packets after the SYN, which may be ECT before anything is agreed. */
    long laterEct1;

    long laterCapable;
    long unansweredEchoes;
    boolean ignoresEchoes;
    boolean arrivesBleached;

    Flow(FlowKey key, Conversation conversation) {
        this.key = key;
        this.conversation = conversation;
        boolean icmp = key.protocol() == 1 || key.protocol() == 58;
        feedback = icmp ? FeedbackKind.NONE : FeedbackKind.UNKNOWN;
    }

    void count(Dissector frame) {
        Packet packet = frame.innermost();
        ecn.add(packet.ecn, 1);
        bytes += packet.ipBytes;
        if (frame.depth() > 1) {
            Packet outer = frame.layer(frame.depth() - 2);
            if (tunnel == null) {
                tunnel =
                        new Tunnelled(Objects.requireNonNull(Encapsulation.of(outer.flow)), outer.flow, new EcnPairs());
            }
            tunnel.pairs().add(packet.ecn, outer.ecn, 1);
        }
        if (conversation.reEcnDomain) {
            if (reEcn == null) {
                reEcn = new ReEcnAccount();
            }
            reEcn.add(ExtendedEcn.of(frame.deliveredEcn(), packet.reFlag), packet.ipBytes);
        }
    }

    void countFlags(TcpHeader tcp, Ecn codepoint) {
        ecePackets += tcp.has(TcpHeader.ECE) ? 1 : 0;
        cwrPackets += tcp.has(TcpHeader.CWR) ? 1 : 0;
        laterEct1 += codepoint == Ecn.ECT1 ? 1 : 0;
        laterCapable += codepoint.isCapable() ? 1 : 0;
    }

    /** Sets the feedback of both directions. */
    void agree(FeedbackKind kind) {
        feedback = kind;
        reverse().feedback = kind;
    }

    void handshakeFault(Rule rule, String observation) {
        handshakeFault = new Fault(rule, observation);
    }

    void onMarksFedBack(long marks) {
        cePacketsFedBack += marks;
    }

    void onCeBytesFedBack(long more) {
        ceBytesFedBack = Math.max(0, ceBytesFedBack) + more;
    }

    void onLoss(long packets, long nowNanos) {
        losses += packets;
        dynamics(nowNanos).onLoss(packets);
    }

    void onReordered() {
        reordered++;
    }

    Flow reverse() {
        return conversation.opposite(this);
    }

    Conversation conversation() {
        return conversation;
    }

    /** Begins a connection; the ports may have been used before. */
    void startTrack(boolean joinedLate) {
        track = new TcpTrack(this, joinedLate);
    }

    TcpTrack track() {
        if (track == null) {
            track = new TcpTrack(this, true);
        }
        return track;
    }

    UdpPragueTrack udpTrack() {
        if (udpTrack == null) {
            udpTrack = new UdpPragueTrack(this);
        }
        return udpTrack;
    }

    /** Whether the capture holds feedback for this direction. */
    boolean isAnswered() {
        return udpTrack != null
                ? udpTrack.isAnswered()
                : track != null && reverse().packets() > 0;
    }

    @Nullable
    MarkLedger ledger() {
        return udpTrack != null ? udpTrack.ledger() : track != null ? track.ledger : null;
    }

    Dynamics dynamics(long nowNanos) {
        if (dynamics == null) {
            dynamics = new Dynamics(conversation.budget, nowNanos);
        }
        return dynamics;
    }

    /** Gives the memory of its rounds back to the budget. */
    void releaseDynamics() {
        if (dynamics != null) {
            dynamics.release();
        }
        dynamics = null;
    }

    public FlowKey key() {
        return key;
    }

    public long packets() {
        return ecn.total();
    }

    /** The bytes of IP, whatever the snapshot kept. */
    public long bytes() {
        return bytes;
    }

    public EcnCounts ecn() {
        return ecn;
    }

    public FeedbackKind feedback() {
        return feedback;
    }

    /** Whether it mostly sends ECT(1), and nothing shows that it lacks the feedback for that. */
    public boolean isL4s() {
        boolean identified = ecn.of(Ecn.ECT1) > 0 && ecn.of(Ecn.ECT1) >= ecn.of(Ecn.ECT0);
        return identified && !conversation.reEcnDomain && (feedback.counts() || feedback == FeedbackKind.UNKNOWN);
    }

    /** The marked packets that this direction's sender was told of. */
    public @Nullable Long cePacketsFedBack() {
        return feedback.counts() && isAnswered() ? cePacketsFedBack : null;
    }

    public @Nullable Long ceBytesFedBack() {
        return ceBytesFedBack < 0 ? null : ceBytesFedBack;
    }

    /** TCP segments that passed after later ones, but too soon to have been sent again. */
    public long reordered() {
        return reordered;
    }

    /** TCP segments that were sent again, or the losses that UDP Prague reported. */
    public long losses() {
        return losses;
    }

    /** This direction's segments with ECE, other than SYNs, where the flag is not part of a counter. */
    public @Nullable Long ecePackets() {
        return hasFlags() ? ecePackets : null;
    }

    public @Nullable Long cwrPackets() {
        return hasFlags() ? cwrPackets : null;
    }

    /** The segments with ECE that came the other way. */
    public @Nullable Long echoesReceived() {
        return reverse().ecePackets();
    }

    private boolean hasFlags() {
        return key.protocol() == FlowKey.TCP && !feedback.counts();
    }

    public @Nullable Spread rtt() {
        Spread measured = dynamics == null ? null : dynamics.rtt();
        return measured != null || track == null ? measured : track.timer.least();
    }

    public @Nullable Double marksPerRound() {
        return dynamics == null || !feedback.counts() ? null : dynamics.marksPerRound();
    }

    public List<Round> rounds() {
        return dynamics == null ? List.of() : dynamics.rounds();
    }

    public Response response() {
        return ignoresEchoes ? Response.NONE : dynamics == null ? Response.UNKNOWN : dynamics.response();
    }

    boolean bottleneckLooksClassic() {
        return dynamics != null && dynamics.bottleneckLooksClassic();
    }

    public @Nullable Tunnelled tunnel() {
        return tunnel;
    }

    public @Nullable ReEcnAccount reEcn() {
        return reEcn != null && reEcn.isInUse() ? reEcn : null;
    }
}
