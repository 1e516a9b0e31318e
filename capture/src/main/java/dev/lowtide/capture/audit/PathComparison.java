package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.CaptureReader;
import dev.lowtide.capture.file.Dissector;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Matches the packets of two captures while it audits both. Their clocks need not agree, and a NAT may lie between. */
public final class PathComparison {
    /** A packet that has not shown up after this long never will. */
    static final long MAX_DELAY_NANOS = 10_000_000_000L;

    /** Packets this near the end may still have been on their way. */
    private static final long IN_FLIGHT_NANOS = 1_000_000_000L;

    private static final int MAX_WAITING = 200_000;
    private static final int MAX_FLOWS = 16_384;
    private static final int HASHED_PAYLOAD_BYTES = 32;

    /** Room for the link layers of the two captures to differ. */
    private static final int LINK_SLACK_BYTES = 24;

    /** A packet that only one capture has shown so far. Those with the same fingerprint are chained, oldest first. */
    private static final class Waiting {
        final long fingerprint;
        final long timeNanos;
        final Ecn ecn;
        final int payloadBytes;
        final Crossing flow;
        boolean settled;

        @Nullable
        Waiting next;

        Waiting last = this;

        Waiting(long fingerprint, long timeNanos, Packet packet, Ecn ecn, Crossing flow) {
            this.fingerprint = fingerprint;
            this.timeNanos = timeNanos;
            this.ecn = ecn;
            this.payloadBytes = packet.payloadBytes;
            this.flow = flow;
        }
    }

    private static final class Side {
        final int index;
        final Audit audit;
        final ArrayDeque<Waiting> byAge = new ArrayDeque<>();
        final Map<Long, Waiting> byFingerprint = new HashMap<>();
        boolean more;
        long firstMatchNanos = Long.MAX_VALUE;
        long latestMatchNanos;

        Side(int index, Audit audit) throws IOException {
            this.index = index;
            this.audit = audit;
            more = audit.nextPacket();
        }

        long nowNanos() {
            return audit.frame.timeNanos;
        }

        @Nullable
        Waiting take(long fingerprint) {
            Waiting oldest = byFingerprint.remove(fingerprint);
            if (oldest != null) {
                oldest.settled = true;
                if (oldest.next != null) {
                    oldest.next.last = oldest.last;
                    byFingerprint.put(fingerprint, oldest.next);
                }
            }
            return oldest;
        }

        void keep(Waiting packet) {
            byAge.add(packet);
            Waiting oldest = byFingerprint.putIfAbsent(packet.fingerprint, packet);
            if (oldest != null) {
                oldest.last.next = packet;
                oldest.last = packet;
            }
        }
    }

    private final Side first;
    private final Side second;
    private final int snapshotBytes;
    private final DetailBudget budget = new DetailBudget();
    private final Map<FlowKey, Crossing> flows = new LinkedHashMap<>();

    /** Stands for all flows past the limit. */
    private final Crossing others = new Crossing(FlowKey.NONE);

    private boolean aligned;
    private long lagNanos;

    private PathComparison(Audit one, Audit other) throws IOException {
        first = new Side(0, one);
        second = new Side(1, other);
        snapshotBytes = Math.min(one.frame.snapshotBytes, other.frame.snapshotBytes);
    }

    public static Comparison of(CaptureReader first, CaptureReader second, boolean reEcnDomain) throws IOException {
        int each = Audit.MAX_CONVERSATIONS / 4;
        return new PathComparison(new Audit(first, reEcnDomain, each), new Audit(second, reEcnDomain, each)).run();
    }

    private Comparison run() throws IOException {
        while (first.more || second.more) {
            Side side = isFirstNext() ? first : second;
            onPacket(side, side == first ? second : first);
            expire(side, false);
            side.more = side.audit.nextPacket();
        }
        expire(first, true);
        expire(second, true);
        return PathRules.conclude(first.audit.finish(), second.audit.finish(), flows, others);
    }

    /** Until a match ties the clocks together, the sides take turns; if that finds none, the clocks are believed. */
    private boolean isFirstNext() {
        if (!first.more || !second.more) {
            return first.more;
        }
        if (!aligned && second.byAge.size() < MAX_WAITING) {
            return first.byAge.size() <= second.byAge.size();
        }
        return first.nowNanos() + lagNanos <= second.nowNanos();
    }

    private void onPacket(Side side, Side other) {
        Dissector frame = side.audit.dissector;
        Packet packet = frame.innermost();
        int keptBytes = snapshotBytes - LINK_SLACK_BYTES - (packet.ipBytes - packet.payloadBytes);
        long fingerprint = Fingerprint.of(frame, side.audit.frame.bytes, Math.min(HASHED_PAYLOAD_BYTES, keptBytes));
        Ecn ecn = frame.deliveredEcn();
        Waiting twin = other.take(fingerprint);
        if (twin == null) {
            Crossing flow = flows.size() < MAX_FLOWS
                    ? flows.computeIfAbsent(packet.flow, Crossing::new)
                    : flows.getOrDefault(packet.flow, others);
            side.keep(new Waiting(fingerprint, side.nowNanos(), packet, ecn, flow));
            return;
        }
        Crossing flow = twin.flow;
        if (!flow.key.equals(packet.flow) && flows.size() < 2 * MAX_FLOWS) { // a NAT gave the flow a second name
            Crossing known = flows.putIfAbsent(packet.flow, flow);
            flow = known != null && known.matched > flow.matched ? known : flow;
        }
        flow.resegmented |= twin.payloadBytes != packet.payloadBytes;
        if (side == second) {
            flow.onMatch(twin.ecn, twin.timeNanos, ecn, side.nowNanos(), budget);
        } else {
            flow.onMatch(ecn, side.nowNanos(), twin.ecn, twin.timeNanos, budget);
        }
        noteMatch(side, side.nowNanos());
        noteMatch(other, twin.timeNanos);
        aligned = true;
        lagNanos = side == second ? side.nowNanos() - twin.timeNanos : twin.timeNanos - side.nowNanos();
    }

    private static void noteMatch(Side side, long timeNanos) {
        side.firstMatchNanos = Math.min(side.firstMatchNanos, timeNanos);
        side.latestMatchNanos = Math.max(side.latestMatchNanos, timeNanos);
    }

    private void expire(Side side, boolean all) {
        for (Waiting oldest = side.byAge.peek(); oldest != null; oldest = side.byAge.peek()) {
            boolean overdue = aligned && side.nowNanos() - oldest.timeNanos > MAX_DELAY_NANOS;
            if (!oldest.settled && !all && !overdue && side.byAge.size() <= MAX_WAITING) {
                return;
            }
            side.byAge.remove();
            if (!oldest.settled) {
                side.take(oldest.fingerprint);
                boolean overtaken = oldest.flow.latestMatchNanos[side.index] > oldest.timeNanos
                        || side.latestMatchNanos - oldest.timeNanos > IN_FLIGHT_NANOS;
                if (overtaken && oldest.timeNanos >= side.firstMatchNanos) {
                    oldest.flow.missed[side.index].add(oldest.ecn, 1);
                } else {
                    oldest.flow.unmatched++;
                }
            }
        }
    }
}
