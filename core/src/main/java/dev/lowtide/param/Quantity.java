package dev.lowtide.param;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A number and its unit as people write them, and the tables of units. */
record Quantity(String text, BigDecimal number, String unit) {
    private static final Pattern FORM = Pattern.compile(
            "([+-]?(?:\\d{1,30}\\.?\\d{0,30}|\\.\\d{1,30})(?:[eE][+-]?\\d{1,2})?)\\h*([\\p{L}%][\\p{L}/]*)?");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("\\d+,\\d[^,.]*");
    private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}(,\\d{3}){1,10}(\\.\\d+)?\\D*");

    static final Map<String, Long> NANOS = new HashMap<>();
    static final Map<String, Long> BITS_PER_SECOND = new HashMap<>();
    static final Map<String, Long> BYTES = new HashMap<>();
    static final Set<String> PACKETS = Set.of("p", "pkt", "pkts", "packet", "packets");

    static {
        define(NANOS, 1, "ns", "nsec", "nsecs");
        define(NANOS, 1_000, "us", "usec", "usecs", "µs", "μs");
        define(NANOS, 1_000_000, "ms", "msec", "msecs");
        define(NANOS, 1_000_000_000, "s", "sec", "secs", "second", "seconds");
        define(NANOS, 60_000_000_000L, "min", "mins", "minute", "minutes");
        define(NANOS, 3_600_000_000_000L, "h", "hour", "hours");
        define(BITS_PER_SECOND, 1, "bit", "bits", "bps", "b/s", "bit/s", "bits/s");
        define(BYTES, 1, "b", "byte", "bytes");
        long decimal = 1;
        long binary = 1;
        for (String prefix : List.of("k", "m", "g", "t")) {
            decimal *= 1000;
            binary *= 1024;
            define(
                    BITS_PER_SECOND,
                    decimal,
                    prefix + "bit",
                    prefix + "bits",
                    prefix + "bps",
                    prefix + "b/s",
                    prefix + "bit/s",
                    prefix + "bits/s");
            define(BITS_PER_SECOND, binary, prefix + "ibit", prefix + "ibit/s");
            // Sizes count in powers of two, as they do in tc.
            define(BYTES, binary, prefix, prefix + "b", prefix + "ib", prefix + "byte", prefix + "bytes");
            define(BYTES, binary / 8, prefix + "bit");
        }
    }

    private static void define(Map<String, Long> table, long scale, String... names) {
        for (String name : names) {
            table.put(name, scale);
        }
    }

    static boolean isUnit(String word) {
        String unit = word.toLowerCase(Locale.ROOT);
        return NANOS.containsKey(unit)
                || BITS_PER_SECOND.containsKey(unit)
                || BYTES.containsKey(unit)
                || PACKETS.contains(unit)
                || unit.equals("%");
    }

    static Quantity parse(String text, String example) {
        String trimmed = text.strip();
        Matcher matcher = FORM.matcher(trimmed);
        if (matcher.matches()) {
            String unit = matcher.group(2);
            return new Quantity(
                    trimmed, new BigDecimal(matcher.group(1)), unit == null ? "" : unit.toLowerCase(Locale.ROOT));
        }
        boolean decimal = DECIMAL_COMMA.matcher(trimmed).matches();
        boolean thousands = THOUSANDS.matcher(trimmed).matches();
        if (decimal || thousands) {
            // Where the example has a unit and the text has none, the advice borrows it.
            String unit =
                    trimmed.matches("[\\d,.]+") && example.matches("\\d+\\p{L}+") ? example.replaceAll("\\d", "") : "";
            StringJoiner fixes = new StringJoiner(" or ");
            if (decimal) {
                fixes.add("a decimal point (" + trimmed.replace(',', '.') + unit + ")");
            }
            if (thousands) {
                fixes.add(trimmed.replace(",", "") + unit + ", without a thousands separator");
            }
            throw new BadInputException("'" + trimmed + "' has a comma; write " + fixes);
        }
        throw new BadInputException("cannot read '" + trimmed + "'; write it like " + example);
    }

    /** The value in the table's base unit. */
    long in(Map<String, Long> table, String... usualUnits) {
        Long scale = table.get(unit);
        if (scale != null) {
            return times(scale);
        }
        StringJoiner ways = new StringJoiner(" or ");
        for (String usual : usualUnits) {
            ways.add(number.toPlainString() + usual);
        }
        String problem = unit.isEmpty() ? "has no unit" : "has the wrong unit, '" + unit + "'";
        throw new BadInputException("'" + text + "' " + problem + "; write " + ways);
    }

    long times(long scale) {
        BigDecimal scaled = number.multiply(BigDecimal.valueOf(scale)).setScale(0, RoundingMode.HALF_UP);
        if (scaled.toBigInteger().bitLength() > 63) {
            throw new BadInputException("'" + text + "' is too large");
        }
        return scaled.longValue();
    }

    long whole() {
        if (number.stripTrailingZeros().scale() > 0) {
            throw new BadInputException("'" + text + "' must be a whole number");
        }
        return times(1);
    }

    static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
    }
}
