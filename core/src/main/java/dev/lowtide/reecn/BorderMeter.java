package dev.lowtide.reecn;

import dev.lowtide.packet.Packet;
import java.util.Arrays;

/**
 * Meters the congestion that one network passes to the next over an accounting period (Framework §4.5). Negative flows
 * would lower the bill, so it keeps accounts for a sample of the flows and adds back what the negative ones took off
 * (Appendix C.2). The sample is every flow until the table fills, and halves each time that it does. Not thread-safe.
 */
public final class BorderMeter {
    /** The most flows in the sample. */
    public static final int SAMPLED_FLOWS = 2048;

    private static final int SLOTS = 2 * SAMPLED_FLOWS;
    private static final long EMPTY = 0;

    private CongestionTally tally = new CongestionTally();
    private final long salt;
    private final long[] keys = new long[SLOTS];
    private final long[] worthBytes = new long[SLOTS];
    private int sampled;

    /** The sample is the flows whose hash starts with this many zero bits. */
    private int halvings;

    /** Starts a period. The salt, which the other network must not know, chooses the sample. */
    public BorderMeter(long salt) {
        this.salt = salt;
    }

    /** Forgets the period so far. */
    public void restart() {
        tally = new CongestionTally();
        clearSample();
        halvings = 0;
    }

    public void add(Packet packet) {
        ExtendedEcn codepoint = ExtendedEcn.of(packet);
        tally.add(codepoint, packet.ipBytes);
        if (codepoint.worth() != 0) {
            enter(packet.flow.hash(salt) | 1, (long) codepoint.worth() * packet.ipBytes);
            while (sampled > SAMPLED_FLOWS) {
                halveSample();
            }
        }
    }

    /** The bulk counts. */
    public CongestionTally tally() {
        return tally;
    }

    /**
     * The congestion volume that the upstream network owes, as if no flow were negative. The appendix multiplies the
     * bulk count by a factor, which fails when that count is near zero or below; adding the estimate does not.
     */
    public long owedBytes() {
        long negativeBytes =
                Arrays.stream(worthBytes).filter(bytes -> bytes < 0).sum();
        return Math.max(0, tally.worthBytes() - Math.round(Math.scalb((double) negativeBytes, halvings)));
    }

    private void enter(long key, long bytes) {
        if (Long.numberOfLeadingZeros(key) < halvings) {
            return;
        }
        int slot = (int) (key >>> 1) & (SLOTS - 1);
        while (keys[slot] != key && keys[slot] != EMPTY) {
            slot = (slot + 1) & (SLOTS - 1);
        }
        sampled += keys[slot] == EMPTY ? 1 : 0;
        keys[slot] = key;
        worthBytes[slot] += bytes;
    }

    private void clearSample() {
        Arrays.fill(keys, EMPTY);
        Arrays.fill(worthBytes, 0);
        sampled = 0;
    }

    /** Happens once each time that the number of flows doubles. */
    private void halveSample() {
        long[] oldKeys = keys.clone();
        long[] oldWorth = worthBytes.clone();
        clearSample();
        halvings++;
        for (int slot = 0; slot < SLOTS; slot++) {
            if (oldKeys[slot] != EMPTY) {
                enter(oldKeys[slot], oldWorth[slot]);
            }
        }
    }
}
