package dev.lowtide.metrics;

import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * Counts delays in the buckets that HdrHistogram uses, which then does the statistics. Recording there costs several
 * times as much, and holds every bucket from zero up; this holds only the span that is in use.
 */
class Tally {
    static final int RESOLUTION_BITS = 6;

    private static final char[] EMPTY = {};
    private static final long[] NO_CARRIES = {};
    private static final int SPARE_BUCKETS = 8;
    private static final int FRACTION_BITS = 52;

    private final int digits;

    /** Each doubling of the delay has 2 to the power of this many buckets. */
    private final int octaveBits;

    private final int linearBelowNanos;
    private final int droppedBits;
    private final int bias;

    /** The low 16 bits of each count, which are all that most ever need; the rest are made for the first that wraps. */
    private char[] counts = EMPTY;

    private long[] carries = NO_CARRIES;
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
        if (Integer.compareUnsigned(at, counts.length) >= 0 || ++counts[at] == 0) {
            tallyRarely(bucket);
        }
    }

    final void clear() {
        Arrays.fill(counts, (char) 0);
        carries = NO_CARRIES;
    }

    final Histogram toHistogram() {
        Histogram histogram = new Histogram(1L << RESOLUTION_BITS, 2L << RESOLUTION_BITS, digits);
        histogram.setAutoResize(true);
        for (int at = counts.length - 1; at >= 0; at--) {
            long count = counts[at] + (carries.length == 0 ? 0 : carries[at] << Character.SIZE);
            if (count > 0) {
                int bucket = firstBucket + at;
                int octave = Math.max(0, (bucket >> octaveBits) - 1);
                histogram.recordValueWithCount(
                        (long) (bucket - (octave << octaveBits)) << (octave + RESOLUTION_BITS), count);
            }
        }
        return histogram;
    }

    /** The bucket lies outside the span, or its count has just wrapped. */
    private void tallyRarely(int bucket) {
        if (bucket < firstBucket || bucket >= firstBucket + counts.length) {
            widenTo(bucket);
            counts[bucket - firstBucket]++;
            return;
        }
        if (carries.length == 0) {
            carries = new long[counts.length];
        }
        carries[bucket - firstBucket]++;
    }

    private void widenTo(int bucket) {
        if (counts.length == 0) {
            firstBucket = bucket;
        }
        int spare = counts.length / 2 + SPARE_BUCKETS;
        int from = bucket > firstBucket ? firstBucket : Math.max(0, bucket - spare);
        int to = bucket < firstBucket ? firstBucket + counts.length : bucket + spare;
        char[] wider = new char[to - from];
        System.arraycopy(counts, 0, wider, firstBucket - from, counts.length);
        counts = wider;
        if (carries.length > 0) {
            long[] widerCarries = new long[to - from];
            System.arraycopy(carries, 0, widerCarries, firstBucket - from, carries.length);
            carries = widerCarries;
        }
        firstBucket = from;
    }
}
