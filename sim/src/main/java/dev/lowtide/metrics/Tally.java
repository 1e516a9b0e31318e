package dev.lowtide.metrics;

import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * Counts delays in the buckets that HdrHistogram uses, which then does the statistics. Recording there costs several
 * times as much, and holds every bucket from zero up; this holds only the span that is in use.
 */
class Tally {
    static final int RESOLUTION_BITS = 6;

    private static final long[] EMPTY = {};
    private static final int SPARE_BUCKETS = 8;
    private static final int FRACTION_BITS = 52;

    private final int digits;

    /** Each doubling of the delay has 2 to the power of this many buckets. */
    private final int octaveBits;

    private final int linearBelowNanos;
    private final int droppedBits;
    private final int bias;

    private long[] counts = EMPTY;
    private int firstBucket;

    Tally(int digits) {
        this.digits = digits;
        octaveBits = Long.SIZE - Long.numberOfLeadingZeros(Math.round(Math.pow(10, digits)));
        linearBelowNanos = 1 << (octaveBits + RESOLUTION_BITS);
        droppedBits = FRACTION_BITS - octaveBits;
        bias = (Double.MAX_EXPONENT - 1 + octaveBits + RESOLUTION_BITS) << octaveBits;
    }

    /** Past the first octave the buckets are those of a floating-point number, cut to a few bits. */
    final void tally(long nanos) {
        int bucket = nanos < linearBelowNanos
                ? (int) (nanos >> RESOLUTION_BITS)
                : (int) (Double.doubleToRawLongBits((double) nanos) >> droppedBits) - bias;
        int at = bucket - firstBucket;
        if (at >= 0 && at < counts.length) {
            counts[at]++;
        } else {
            addOutside(bucket);
        }
    }

    final void clear() {
        Arrays.fill(counts, 0);
    }

    final Histogram toHistogram() {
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
