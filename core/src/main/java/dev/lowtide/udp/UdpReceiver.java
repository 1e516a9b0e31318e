package dev.lowtide.udp;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import org.jspecify.annotations.Nullable;

/** The receiving end of UDP Prague. A duplicate is counted once, but a mark on any copy counts (RFC 8888 §3.1). */
public final class UdpReceiver implements Endpoint {
    /** A number that we have seen, after this long without a new one, is a sender that has started again. */
    private static final long RESTART_NANOS = 900_000_000;

    private static final int NEAR_PACKETS = 64;
    private static final int MAX_OUTAGE_PACKETS = 1 << 20;
    private static final int MAX_PACKETS_PER_ACK = 8;

    private final FlowKey flow;
    private final ReceiverConfig config;
    private final FlowObserver observer;
    private final WireClock clock;
    private final SeenWindow seen = new SeenWindow();
    private final @Nullable PendingReports reports;
    private final UdpMessage data = new UdpMessage();
    private final UdpMessage answer = new UdpMessage();
    private boolean started;
    private int received;
    private int marked;
    private int lost;
    private boolean ecnError;
    private boolean l4s;
    private long freshNanos;
    private int unanswered;
    private long reportNanos = NEVER;

    /** A number far from the others is believed only when the next packet bears it out (RFC 3550 Appendix A.1). */
    private boolean hasStray;

    private int straySequence;
    private Ecn strayEcn = Ecn.NOT_ECT;

    /** {@code flow} is that of the feedback. */
    public UdpReceiver(FlowKey flow, ReceiverConfig config, FlowObserver observer) {
        this.flow = flow;
        this.config = config;
        this.observer = observer;
        clock = new WireClock(config.clockOrigin());
        reports = config.reportPeriodNanos() > 0 ? new PendingReports() : null;
    }

    @Override
    public void receive(Packet packet, long nowNanos) {
        accept(packet, nowNanos);
    }

    /** Handles a packet, and returns its header if it was data that had not arrived before. */
    public @Nullable UdpMessage accept(Packet packet, long arrivalNanos) {
        if (!data.parse(packet.payload(), 0, packet.payloadBytes)
                || !data.kind.isData()
                || !place(packet, arrivalNanos)) {
            return null;
        }
        clock.hear(data.timestamp, arrivalNanos);
        l4s = packet.ecn.isL4s();
        answer.sequence = data.sequence;
        long rttNanos = clock.rttNanos(data.echo, arrivalNanos);
        return count(data.sequence, packet.ecn, packet.payloadBytes, rttNanos, arrivalNanos) ? data : null;
    }

    /** Brings the window to the packet, or returns false for a stray. */
    private boolean place(Packet packet, long arrivalNanos) {
        int sequence = data.sequence;
        if (!started || (isBeginning(sequence) && seen.has(sequence) && arrivalNanos - freshNanos > RESTART_NANOS)) {
            restart(sequence);
        } else if (!seen.reaches(sequence)) {
            if (!hasStray || sequence == straySequence || Math.abs((long) (sequence - straySequence)) > NEAR_PACKETS) {
                hasStray = true;
                straySequence = sequence;
                strayEcn = packet.ecn;
                return false;
            }
            int skipped = seen.lead(straySequence) - 1;
            if (skipped > 0 && skipped < MAX_OUTAGE_PACKETS) {
                addLost(skipped);
                seen.restartAfter(straySequence - 1);
            } else {
                restart(straySequence);
            }
            count(straySequence, strayEcn, packet.payloadBytes, 0, arrivalNanos);
        }
        hasStray = false;
        return true;
    }

    private static boolean isBeginning(int sequence) {
        return sequence > 0 && sequence <= NEAR_PACKETS;
    }

    private void restart(int sequence) {
        started = true;
        received = 0;
        marked = 0;
        lost = 0;
        ecnError = false;
        seen.restartAfter(isBeginning(sequence) ? 0 : sequence - 1);
        if (reports != null) {
            reports.clear();
        }
    }

    private boolean count(int sequence, Ecn ecn, int bytes, long rttNanos, long arrivalNanos) {
        boolean fresh = !seen.has(sequence);
        if (fresh) {
            int lead = seen.lead(sequence);
            addLost(lead > 0 ? lead - 1 : lost == 0 ? 0 : -1);
            seen.add(sequence);
            received++;
            freshNanos = arrivalNanos;
            ecnError |= !ecn.isL4s();
        }
        int marks = ecn == Ecn.CE && seen.mark(sequence) ? 1 : 0;
        marked += marks;
        if (fresh || marks > 0) {
            observer.onDelivered(fresh ? 1 : 0, fresh ? bytes : 0, marks, rttNanos, arrivalNanos);
            unanswered++;
            if (reports != null) {
                reports.add(sequence, ecn, arrivalNanos);
                // The very first is answered at once, since the sender can pace only when it knows the round trip.
                boolean urgent = reports.isFull() || received == 1;
                reportNanos = Math.min(reportNanos, arrivalNanos + (urgent ? 0 : config.reportPeriodNanos()));
            }
        }
        return fresh;
    }

    private void addLost(int packets) {
        if (packets != 0) {
            lost += packets;
            observer.onLost(packets);
        }
    }

    /**
     * Whether the driver may hand over a packet that is already waiting before it polls, so that one ACK covers both.
     * udp_prague's video sender needs an ACK for each packet.
     */
    public boolean mayDefer() {
        return reports == null
                && data.kind == MessageKind.DATA
                && unanswered < MAX_PACKETS_PER_ACK
                && !isBeginning(received);
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        if (reports == null) {
            if (unanswered == 0) {
                return false;
            }
            answer.kind = MessageKind.ACK;
            clock.stamp(answer, nowNanos);
        } else {
            if (reports.isEmpty() || nowNanos < reportNanos) {
                return false;
            }
            reports.drainInto(answer, seen, nowNanos);
            reportNanos = reports.isEmpty() ? NEVER : reportNanos;
        }
        unanswered = 0;
        answer.hasTotals = reports == null || config.totals();
        answer.receivedPackets = received;
        answer.markedPackets = marked;
        answer.lostPackets = lost;
        answer.ecnError = ecnError;
        Ecn ecn = l4s && config.ecnCapable() ? Ecn.ECT1 : Ecn.NOT_ECT;
        answer.emit(Envelope.address(out, flow, ecn, 0, answer.bytes()), 0);
        return true;
    }

    @Override
    public long nextDeadlineNanos() {
        return reportNanos;
    }

    @Override
    public void onDeadline(long nowNanos) {}
}
