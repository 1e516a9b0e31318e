package dev.lowtide.metrics;

import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * Counts delays in the buckets that HdrHistogram uses, which then does the statistics. Recording there costs several
 * times as much, and holds every bucket from zero up; this holds only the span that is in use.
 */
final class Tally {
    static final int RESOLUTION_BITS = 6;

    private static final long[] EMPTY = {};
    private static final int SPARE_BUCKETS = 8;

    private final int digits;

    /** Each doubling of the delay has 2 to the power of this many buckets. */
    private final int octaveBits;

    private long[] counts = EMPTY;
    private int firstBucket;

    Tally(int digits) {
        this.digits = digits;
        octaveBits = Long.SIZE - Long.numberOfLeadingZeros(Math.round(Math.pow(10, digits)));
    }

    void add(long nanos) {
        long units = nanos >> RESOLUTION_BITS;
        int octave = Long.SIZE - 1 - octaveBits - Long.numberOfLeadingZeros(units | 1L << octaveBits);
        int bucket = (octave << octaveBits) + (int) (units >> octave);
        int at = bucket - firstBucket;
        if (at >= 0 && at < counts.length) {
            counts[at]++;
        } else {
            addOutside(bucket);
        }
    }

    void clear() {
        Arrays.fill(counts, 0);
    }

    Histogram toHistogram() {
        Histogram histogram = new Histogram(1L << RESOLUTION_BITS, 2L << RESOLUTION_BITS, digits);
        histogram.setAutoResize(true);
        for (int at = counts.length - 1; at >= 0; at--) {
            if (counts[at] > 0) {
                int bucket = firstBucket + at;
                int octave = Math.max(0, (bucket >> octaveBits) - 1);
                histogram.recordValueWithCount(
                        (long) (bucket - (octave << octaveBits)) << (octave + RESOLUTION_BITS), counts[at]);
            }
        }
        return histogram;
    }

    private void addOutside(int bucket) {
        if (counts.length == 0) {
            firstBucket = bucket;
        }
        int spare = counts.length / 2 + SPARE_BUCKETS;
        int from = bucket > firstBucket ? firstBucket : Math.max(0, bucket - spare);
        int to = bucket < firstBucket ? firstBucket + counts.length : bucket + spare;
        long[] wider = new long[to - from];
        System.arraycopy(counts, 0, wider, firstBucket - from, counts.length);
        wider[bucket - from]++;
        counts = wider;
        firstBucket = from;
    }
}
