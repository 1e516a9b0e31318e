package dev.lowtide.scenario;

import dev.lowtide.param.BadInputException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.IntStream;

/**
 * A link's capacity in Mahimahi's format: the milliseconds at which 1500 bytes may leave. It repeats with the period
 * of its last time.
 */
public final class Trace {
    public static final int BYTES_PER_OPPORTUNITY = 1500;

    private static final long NANOS_PER_MILLI = 1_000_000;

    private final int[] millis;
    private final long periodMillis;
    private final String checksum;

    private Trace(int[] millis) {
        this.millis = millis;
        periodMillis = millis[millis.length - 1];
        checksum = checksumOf(millis);
    }

    /** Reads one time per line; blank lines and comments after {@code #} do not count. */
    public static Trace parse(String text) {
        IntStream.Builder times = IntStream.builder();
        int previous = -1;
        int number = 0;
        for (java.util.Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            number++;
            int comment = line.indexOf('#');
            String word = (comment < 0 ? line : line.substring(0, comment))
                    .replace('\u00a0', ' ')
                    .strip();
            if (word.isEmpty()) {
                continue;
            }
            int time = parseTime(word, number);
            if (time < previous) {
                throw new BadInputException("line " + number + ": " + time + " comes after " + previous
                        + "; the times must be in order, each counted from the start");
            }
            times.add(time);
            previous = time;
        }
        if (previous < 0) {
            throw new BadInputException("the trace is empty; it needs one time in milliseconds on each line");
        }
        if (previous == 0) {
            throw new BadInputException(
                    "every time in the trace is zero; the last one is its period, and must be at least 1");
        }
        return new Trace(times.build().toArray());
    }

    private static int parseTime(String word, int line) {
        if (word.length() > 9 || !word.chars().allMatch(c -> c >= '0' && c <= '9')) {
            String shown = word.length() > 30 ? word.substring(0, 30) + "..." : word;
            throw new BadInputException("line " + line + ": '" + shown.replaceAll("\\p{Cntrl}", "?")
                    + "' is not a whole number of milliseconds from 0 to 999999999");
        }
        return Integer.parseInt(word);
    }

    public double meanBitsPerSecond() {
        return millis.length * 8000.0 * BYTES_PER_OPPORTUNITY / periodMillis;
    }

    /** The time of an opportunity, counted from 0 across repeats. */
    public long opportunityNanos(long index) {
        return (index / millis.length * periodMillis + millis[(int) (index % millis.length)]) * NANOS_PER_MILLI;
    }

    /** How many opportunities come before a time, which is also the index of the first at or after it. */
    public long opportunitiesBefore(long nanos) {
        if (nanos <= 0) {
            return 0;
        }
        long last = (nanos - 1) / NANOS_PER_MILLI;
        long within = last % periodMillis;
        int low = 0;
        int high = millis.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (millis[middle] <= within) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return last / periodMillis * millis.length + low;
    }

    /** A fingerprint of the times: the first 8 bytes of their SHA-256, taken as 32-bit big-endian numbers. */
    public String checksum() {
        return checksum;
    }

    private static String checksumOf(int[] millis) {
        ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * millis.length);
        bytes.asIntBuffer().put(millis);
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array()), 0, 8);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
