package dev.lowtide.queue.dualq;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.PacketFifo;
import dev.lowtide.param.Amount;
import dev.lowtide.param.Settings;
import dev.lowtide.queue.QueueContext;
import java.util.Arrays;

/**
 * DOCSIS queue protection (draft-briscoe-docsis-q-protection-03 §4). Each flow is scored for the bytes that it adds to a
 * long L queue, and scores age at a fixed rate. While the queue is critical, high scorers are sent to the Classic queue.
 */
final class QueueProtection {
    private static final int INDEX_BITS = 5;
    private static final int BUCKETS = 1 << INDEX_BITS;
    private static final int ATTEMPTS = 2;

    /** The bucket that flows share when they find no other. */
    private static final int DREGS = BUCKETS;

    /** The inverse of AGING, 2^19 bytes per 2^30 ns. */
    private static final double SCORE_NANOS_PER_BYTE = 2048;

    private static final long MAX_SCORE_NANOS = 5_000_000_000L;
    private static final long MIN_RANGE_NANOS = 1 << 19;
    private static final long DEFAULT_THRESHOLD_NANOS = 1_000_000;

    final DrainRate drainRate = new DrainRate();

    private final long[] owners = new long[BUCKETS + 1];

    /** A score is kept as the time at which it will have aged to nothing. */
    private final long[] expiryNanos = new long[BUCKETS + 1];

    private final PacketFifo queue;
    private final long salt;
    private final long thresholdNanos;
    private final long rangeNanos;
    private final long burstNanos;
    private final long criticalScoreNanos;
    private final int mtuBytes;
    private long redirected;

    QueueProtection(Settings settings, PacketFifo queue, QueueContext context) {
        this.queue = queue;
        salt = context.random().derive("protection", 0).nextLong();
        mtuBytes = context.mtuBytes();
        // Scoring starts where marking does, so that a flow which obeys the marks is not blamed.
        Amount step = settings.get(DualQParameters.STEP_THRESH);
        boolean inTime = step.unit() == Amount.Unit.NANOS;
        thresholdNanos =
                settings.find(DualQParameters.PROTECT_THRESH).orElse(inTime ? step.value() : DEFAULT_THRESHOLD_NANOS);
        rangeNanos = Math.max(
                MIN_RANGE_NANOS,
                inTime ? settings.find(DualQParameters.RANGE).map(Amount::value).orElse(0L) : 0);
        burstNanos = settings.get(DualQParameters.BURST);
        criticalScoreNanos = settings.get(DualQParameters.PROTECT_SCORE);
        Arrays.fill(expiryNanos, Long.MIN_VALUE);
    }

    /** Scores a packet bound for the L queue, and says whether it must go to the Classic queue instead. */
    boolean sanctions(Packet packet, long nowNanos) {
        // The packet itself counts, as on a slow link it is much of the delay that it leaves for others.
        double delayNanos = drainRate.isKnown()
                ? drainRate.nanosFor(queue.bytes() + packet.linkBytes)
                : (double) queue.headDelayNanos(nowNanos);
        double startNanos = Math.max((double) thresholdNanos, drainRate.nanosFor(2L * mtuBytes)) + burstNanos;
        double criticalNanos = startNanos + rangeNanos;
        double blame = Math.max(0, Math.min(1, (delayNanos - startNanos) / rangeNanos));

        int bucket = bucketOf(packet.flow.hash(salt), nowNanos);
        long agedNanos = Math.max(expiryNanos[bucket], nowNanos) - nowNanos;
        long scoreNanos =
                Math.min(MAX_SCORE_NANOS, agedNanos + (long) (blame * packet.linkBytes * SCORE_NANOS_PER_BYTE));
        expiryNanos[bucket] = nowNanos + scoreNanos;

        // One full packet scores 3 of the critical 4 ms, so a flow is judged by its earlier packets only.
        boolean sanctioned = scoreNanos == MAX_SCORE_NANOS
                || (delayNanos > criticalNanos && delayNanos * agedNanos > criticalNanos * criticalScoreNanos);
        if (sanctioned) {
            redirected++;
        }
        return sanctioned;
    }

    long redirectedPackets() {
        return redirected;
    }

    private int bucketOf(long flowHash, long nowNanos) {
        int free = DREGS;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            int bucket = (int) (flowHash >>> (attempt * INDEX_BITS)) & (BUCKETS - 1);
            if (owners[bucket] == flowHash) {
                return bucket;
            }
            if (free == DREGS && expiryNanos[bucket] <= nowNanos) {
                free = bucket;
            }
        }
        owners[free] = flowHash;
        return free;
    }
}
