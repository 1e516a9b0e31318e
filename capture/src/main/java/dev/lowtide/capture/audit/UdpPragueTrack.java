package dev.lowtide.capture.audit;

import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Ecn;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.Report;
import dev.lowtide.udp.UdpMessage;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One direction of a UDP conversation, read as udp_prague's data and the ACKs or reports that answer it. */
final class UdpPragueTrack {
    /** UDP Prague has no port of its own, so it is known by feedback that names recent data, or by a run of numbers. */
    private static final int MAX_LAG_PACKETS = 1 << 20;

    private static final int TELLING_RUN = 8;
    private static final int MISSING_SLOTS = 1024;
    private static final int ACK_BYTES = MessageKind.ACK.headerBytes();

    private final Flow flow;
    private final PendingTimes pending = new PendingTimes();
    private final MarkLedger ledger = new MarkLedger();
    private long dataPackets;
    private int newestSequence;
    private int payloadBytes;
    private int run;

    private boolean answered;
    private int highestAnswered;
    private boolean hasTotals;
    private int receivedTotal;
    private int markedTotal;
    private int lostTotal;
    private @Nullable BitSet missing;

    /** The latest ACK's clock and when it passed, from which the echo in a data packet gives the sender's leg. */
    private int ackTimestamp;

    private long ackNanos = -1;
    private long senderLegNanos = -1;

    UdpPragueTrack(Flow flow) {
        this.flow = flow;
    }

    MarkLedger ledger() {
        return ledger;
    }

    boolean isAnswered() {
        return answered;
    }

    void onData(UdpMessage data, int bytes, Ecn ecn, long nowNanos) {
        int lead = data.sequence - newestSequence;
        countRun(dataPackets > 0 && lead == 1 && data.timestamp != 0);
        if (dataPackets++ == 0 || lead > 0 || lead < -MAX_LAG_PACKETS) {
            newestSequence = data.sequence;
            pending.add(data.sequence, nowNanos);
            if (ecn == Ecn.CE) {
                ledger.onMarkedData(data.sequence);
            }
        }
        payloadBytes = bytes;
        if (ackNanos >= 0 && data.echo != 0) {
            long legNanos = nowNanos - ackNanos - 1000L * (data.echo - ackTimestamp);
            senderLegNanos = legNanos < PathComparison.MAX_DELAY_NANOS ? Math.max(0, legNanos) : senderLegNanos;
        }
    }

    private void countRun(boolean continues) {
        run = continues ? run + 1 : 0;
        if (run == TELLING_RUN) {
            flow.agree(FeedbackKind.UDP_PRAGUE);
        }
    }

    void onFeedback(UdpMessage message, int bytes, AckSample sample) {
        int last = message.sequence + (message.kind == MessageKind.REPORT ? message.entries - 1 : 0);
        if (dataPackets == 0) { // a capture of the way back alone
            countRun(bytes == ACK_BYTES && last - newestSequence > 0 && last - newestSequence < MISSING_SLOTS);
            newestSequence = last;
        } else if (Math.abs((long) (newestSequence - last)) < MAX_LAG_PACKETS) {
            flow.agree(FeedbackKind.UDP_PRAGUE);
        } else {
            return;
        }
        if (flow.feedback() != FeedbackKind.UDP_PRAGUE) {
            return;
        }
        if (!answered) {
            // Totals that exceed what the capture has shown began before it.
            if (message.hasTotals && Integer.toUnsignedLong(message.receivedPackets) > dataPackets) {
                adopt(message);
            }
            highestAnswered = message.sequence - 1;
            answered = true;
        }
        sample.deliveredPackets = 0;
        sample.markedPackets = 0;
        if (message.hasTotals) {
            readTotals(message, last, sample);
        } else if (!hasTotals) {
            readEntries(message, sample);
        }
        highestAnswered = last - highestAnswered > 0 ? last : highestAnswered;
        sample.deliveredBytes = (long) sample.deliveredPackets * payloadBytes;
        sample.rttNanos = roundTrip(message, last, sample.nowNanos);
        flow.arrivesBleached |= message.kind == MessageKind.ACK && message.ecnError && flow.isL4s();
        flow.onMarksFedBack(sample.markedPackets);
        ledger.onAck(last, true);
        flow.dynamics(sample.nowNanos).onFeedback(sample);
    }

    private void readTotals(UdpMessage message, int last, AckSample sample) {
        int received = message.receivedPackets - receivedTotal;
        int marked = message.markedPackets - markedTotal;
        if (received >= 0 && marked >= 0 && marked <= received + MISSING_SLOTS) {
            sample.deliveredPackets = received;
            sample.markedPackets = marked;
            flow.onLoss(Math.max(-flow.losses(), message.lostPackets - lostTotal), sample.nowNanos);
            adopt(message);
        } else if (last - highestAnswered > 0) { // not an overtaken message, so the receiver has started again
            adopt(message);
        }
    }

    private void adopt(UdpMessage message) {
        hasTotals = true;
        receivedTotal = message.receivedPackets;
        markedTotal = message.markedPackets;
        lostTotal = message.lostPackets;
    }

    /** Reports may overlap, and may find a packet that an earlier one missed (RFC 8888 §3.1). */
    private void readEntries(UdpMessage report, AckSample sample) {
        if (missing == null) {
            missing = new BitSet(MISSING_SLOTS);
        }
        for (int index = 0; index < report.entries; index++) {
            int sequence = report.sequence + index;
            int slot = sequence & (MISSING_SLOTS - 1);
            boolean received = Report.received(report.entry(index));
            boolean isNew = sequence - highestAnswered > 0;
            if (isNew || (received && highestAnswered - sequence < MISSING_SLOTS && missing.get(slot))) {
                missing.set(slot, !received);
                sample.deliveredPackets += received ? 1 : 0;
                sample.markedPackets += received && Report.ecn(report.entry(index)) == Ecn.CE ? 1 : 0;
                if (received != isNew || (!isNew && flow.losses() > 0)) {
                    flow.onLoss(isNew ? 1 : -Math.min(1, flow.losses()), sample.nowNanos);
                }
            }
        }
    }

    /** Reports carry no clock, so they give only the leg on the receiver's side, which is nothing at the receiver. */
    private long roundTrip(UdpMessage message, int last, long nowNanos) {
        long legNanos = pending.answer(last, message.kind == MessageKind.ACK ? 0 : message.entries - 1, nowNanos);
        if (message.kind == MessageKind.ACK) {
            ackTimestamp = message.timestamp;
            ackNanos = nowNanos;
            return legNanos == PendingTimes.NONE || senderLegNanos < 0 ? 0 : legNanos + senderLegNanos;
        }
        int index = pending.lastAnswered() - message.sequence;
        if (legNanos == PendingTimes.NONE
                || index < 0
                || index >= message.entries
                || !Report.received(message.entry(index))) {
            return 0;
        }
        legNanos -= Report.ageNanos(message.entry(index));
        return legNanos > Report.AGE_UNIT_NANOS ? legNanos : 0;
    }
}
