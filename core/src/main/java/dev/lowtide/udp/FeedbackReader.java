package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;

/**
 * Turns ACKs and reports into deliveries, each counted once, however feedback is lost, repeated or reordered. Gaps are
 * counted here and not taken from the receiver, whose own count is wrong after a restart of either end.
 */
final class FeedbackReader {
    /** Hears of packets that have newly arrived. */
    interface Listener {
        /** {@code latest} is the count of the one whose round trip is given; a round trip of 0 is unknown. */
        void onDelivered(long latest, int packets, long bytes, int markedPackets, long rttNanos);

        /** An ECN-capable packet arrived as Not-ECT, or ECT(1) as ECT(0). */
        void onMangled();
    }

    /** udp_prague's receiver counts duplicates, so its totals may run a little ahead. */
    private static final int DUPLICATES_ALLOWED = 16;

    /** So many impossible totals in a row mean that the receiver has started again. */
    private static final int STRIKES = 3;

    private final SentLog log;
    private final WireClock clock;
    private final Listener listener;
    private long highest;
    private long delivered;
    private int receivedTotal;
    private int markedTotal;
    private int strikes = STRIKES - 1;
    private int newPackets;
    private int newMarks;
    private long holdNanos;

    FeedbackReader(SentLog log, WireClock clock, Listener listener) {
        this.log = log;
        this.clock = clock;
        this.listener = listener;
    }

    /** The latest packet that is no longer in flight. */
    long highest() {
        return highest;
    }

    long delivered() {
        return delivered;
    }

    long missing() {
        return highest - delivered;
    }

    /** How long the receiver has lately kept packets waiting for a report. */
    long holdNanos() {
        return holdNanos;
    }

    /** Takes the totals from before our first packet. */
    void adopt(UdpMessage message) {
        if (message.hasTotals) {
            receivedTotal = message.receivedPackets;
            markedTotal = message.markedPackets;
        }
    }

    /** Returns whether the message was about packets that we sent. {@code l4s}: whether those were ECT(1). */
    boolean read(UdpMessage message, boolean l4s, long arrivalNanos) {
        long first = log.countOf(message.sequence);
        if (message.kind == MessageKind.ACK) {
            if (!log.holds(first)) {
                return false;
            }
            readAck(message, first, l4s, arrivalNanos);
            return true;
        }
        long last = first + message.entries - 1;
        if (message.entries == 0 || !log.holds(last)) {
            return false;
        }
        readReport(message, first, last, l4s, arrivalNanos);
        return true;
    }

    private void readAck(UdpMessage ack, long count, boolean l4s, long arrivalNanos) {
        long before = highest;
        if (!readTotals(ack, count)) {
            return;
        }
        clock.hear(ack.timestamp, arrivalNanos);
        long elapsedNanos = arrivalNanos - log.sentNanos(count);
        long heldNanos = (ack.echo - clock.timestamp(log.sentNanos(count))) * 1000L;
        long rttNanos =
                Math.max(1, heldNanos >= 0 && heldNanos < elapsedNanos ? elapsedNanos - heldNanos : elapsedNanos);
        deliverRest(count, before, log.note(count, SentLog.RECEIVED) ? rttNanos : 0);
        if (ack.ecnError && l4s) {
            listener.onMangled();
        }
    }

    private void readReport(UdpMessage report, long first, long last, boolean l4s, long arrivalNanos) {
        long before = highest;
        if (report.hasTotals) {
            if (!readTotals(report, last)) {
                return;
            }
        } else {
            highest = Math.max(highest, last);
            newPackets = report.entries;
            newMarks = report.entries;
        }
        long oldestAgeNanos = 0;
        for (long count = first; count <= last; count++) {
            int entry = report.entry((int) (count - first));
            if (!Report.received(entry) || !log.holds(count)) {
                continue;
            }
            Ecn ecn = Report.ecn(entry);
            int packets = log.note(count, SentLog.RECEIVED) && newPackets > 0 ? 1 : 0;
            int marks = ecn == Ecn.CE && log.note(count, SentLog.MARKED) && newMarks > 0 ? 1 : 0;
            if (packets + marks > 0) {
                long elapsedNanos = arrivalNanos - log.sentNanos(count);
                oldestAgeNanos = Math.max(oldestAgeNanos, Math.min(elapsedNanos, Report.ageNanos(entry)));
                // The age is rounded, so a shorter round trip cannot be told from none.
                long rttNanos = Math.max(Report.AGE_UNIT_NANOS / 2, elapsedNanos - Report.ageNanos(entry));
                holdNanos = Math.max(holdNanos, oldestAgeNanos);
                deliver(count, packets, packets * log.bytes(count), marks, packets * rttNanos);
            }
            if (log.has(count, SentLog.ECN_CAPABLE) && (ecn == Ecn.NOT_ECT || (l4s && ecn == Ecn.ECT0))) {
                listener.onMangled();
            }
        }
        holdNanos -= (holdNanos - oldestAgeNanos) / 16;
        if (report.hasTotals) {
            deliverRest(last, before, 0);
        }
    }

    /** Sets {@link #newPackets} and {@link #newMarks}, or returns false if the totals are stale or impossible. */
    private boolean readTotals(UdpMessage message, long count) {
        newPackets = message.receivedPackets - receivedTotal;
        newMarks = message.markedPackets - markedTotal;
        boolean possible = newPackets >= 0
                && newMarks >= 0
                && (newPackets > 0 || count <= highest)
                && newPackets <= Math.max(0, log.newest() - delivered) + DUPLICATES_ALLOWED
                && newMarks <= newPackets + DUPLICATES_ALLOWED;
        if (!possible) {
            if (count <= highest || ++strikes < STRIKES) {
                return false;
            }
            newPackets = (int) Math.min(count - highest, STRIKES);
            newMarks = 0;
        }
        strikes = 0;
        adopt(message);
        long accounted = log.countOf(message.receivedPackets + message.lostPackets);
        // Totals cover packets that a later report will list. A damaged total moves this by little.
        long reached = Math.max(highest, count);
        highest = possible && log.holds(accounted)
                ? Math.max(reached, Math.min(accounted, reached + newPackets))
                : reached;
        return true;
    }

    /** Totals do not say which packets arrived, so their size is the mean of those just passed. */
    private void deliverRest(long count, long highestBefore, long rttNanos) {
        if (newPackets + newMarks > 0) {
            long passed = highest - highestBefore;
            long bytes = passed > 0 && log.holds(highestBefore + 1)
                    ? (log.bytesAfter(highestBefore) - log.bytesAfter(highest)) * newPackets / passed
                    : log.bytes(count) * newPackets;
            deliver(count, newPackets, bytes, newMarks, rttNanos);
        }
    }

    private void deliver(long count, int packets, long bytes, int marks, long rttNanos) {
        newPackets -= packets;
        newMarks -= marks;
        delivered += packets;
        listener.onDelivered(count, packets, bytes, marks, rttNanos);
    }
}
