package dev.lowtide.param;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The kinds of value that parameters take. Ranges include both ends. */
public final class Kinds {
    private static final List<String> YES = List.of("on", "true", "yes", "1");
    private static final List<String> NO = List.of("off", "false", "no", "0");
    private static final int MAX_NAME_LENGTH = 200;

    /** On or off. */
    public static final Kind<Boolean> SWITCH = new Kind<>("on|off", Kinds::parseSwitch, on -> on ? "on" : "off");

    /** A share from 0 to 1, written as {@code 2%}, {@code 0.02} or {@code 1/50}. */
    public static final Kind<Double> SHARE = new Kind<>(
            "SHARE",
            Kinds::parseShare,
            share -> Quantity.plain(BigDecimal.valueOf(share).movePointRight(2)) + "%");

    /** Any printable text. */
    public static final Kind<String> NAME = new Kind<>("NAME", Kinds::parseName, name -> name);

    /** A time, a size or a number of packets; the unit says which. */
    public static final Kind<Amount> AMOUNT = new Kind<>("TIME|SIZE|PACKETS", Kinds::parseAmount, Kinds::formatAmount);

    /** A Diffserv codepoint, by number or by name. */
    public static final Kind<Long> DSCP = new Kind<>("DSCP", Kinds::parseDscp, String::valueOf);

    private Kinds() {}

    /** A time, in nanoseconds. */
    public static Kind<Long> time(String min, String max) {
        return ranged("TIME", Kinds::parseTime, Kinds::formatTime, min, max);
    }

    /** A rate, in bits per second. */
    public static Kind<Long> rate(String min, String max) {
        return ranged("RATE", Kinds::parseRate, Kinds::formatRate, min, max);
    }

    /** A size in bytes, which a bare number also means. */
    public static Kind<Long> bytes(String min, String max) {
        return ranged("SIZE", Kinds::parseBytes, Kinds::formatBytes, min, max);
    }

    /** A number of packets, with or without {@code p}. */
    public static Kind<Long> packets(long min, long max) {
        return ranged(
                "PACKETS",
                text -> parseWhole(text, Quantity.PACKETS, "1000p"),
                count -> count + "p",
                "" + min,
                "" + max);
    }

    /** A whole number without a unit. */
    public static Kind<Long> integer(long min, long max) {
        return ranged("N", text -> parseWhole(text, Set.of(), "3"), String::valueOf, "" + min, "" + max);
    }

    /** A real number, which may be written as a fraction. */
    public static Kind<Double> number(String min, String max) {
        return ranged("NUMBER", Kinds::parseNumber, number -> Quantity.plain(BigDecimal.valueOf(number)), min, max);
    }

    /** One of an enum's constants, in lower case with hyphens. */
    public static <E extends Enum<E>> Kind<E> choice(Class<E> type) {
        Map<String, E> choices = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            choices.put(word(constant), constant);
        }
        return new Kind<>(
                String.join("|", choices.keySet()),
                text -> {
                    E chosen = choices.get(text.strip().toLowerCase(Locale.ROOT).replace('_', '-'));
                    if (chosen == null) {
                        throw BadInputException.unknown("value", text, choices.keySet());
                    }
                    return chosen;
                },
                Kinds::word);
    }

    /** Several values joined by {@code +}, since commas and spaces already separate parameters. */
    public static <T> Kind<List<T>> listOf(Kind<T> item) {
        return new Kind<>(
                item.label() + Kind.LIST_SUFFIX,
                text -> Arrays.stream(text.split("\\+", -1))
                        .map(String::strip)
                        .map(item::parse)
                        .toList(),
                values -> values.stream().map(item::format).collect(Collectors.joining("+")));
    }

    /** Writes nanoseconds exactly, in the largest unit that keeps the number at 1 or more. */
    public static String formatTime(long nanos) {
        return nanos == 0 ? "0ms" : scaled(nanos, "ns", "us", "ms", "s");
    }

    /** Writes bits per second exactly, in the largest unit that keeps the number at 1 or more. */
    public static String formatRate(long bitsPerSecond) {
        return scaled(bitsPerSecond, "bit", "kbit", "Mbit", "Gbit", "Tbit");
    }

    private static String scaled(long value, String... units) {
        int step = 0;
        for (long rest = Math.abs(value); rest >= 1000 && step < units.length - 1; rest /= 1000) {
            step++;
        }
        return Quantity.plain(BigDecimal.valueOf(value, 3 * step)) + units[step];
    }

    private static String formatBytes(long bytes) {
        String[] units = {"B", "kB", "MB", "GB", "TB"};
        int step = bytes == 0 ? 0 : Math.min(Long.numberOfTrailingZeros(bytes) / 10, units.length - 1);
        return (bytes >> (10 * step)) + units[step];
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static <T extends Comparable<T>> Kind<T> ranged(
            String label, Function<String, T> parser, Function<T, String> formatter, String min, String max) {
        T lowest = parser.apply(min);
        T highest = parser.apply(max);
        return new Kind<>(
                label,
                text -> {
                    T value = parser.apply(text);
                    if (value.compareTo(lowest) < 0 || value.compareTo(highest) > 0) {
                        boolean needsPositive =
                                ((Number) value).doubleValue() <= 0 && ((Number) lowest).doubleValue() > 0;
                        String problem = needsPositive ? "must be greater than zero" : "is out of range";
                        throw new BadInputException(
                                "'" + text.strip() + "' " + problem + "; use a value from " + min + " to " + max);
                    }
                    return value;
                },
                formatter);
    }

    private static long parseTime(String text) {
        Quantity quantity = Quantity.parse(text, "20ms");
        return quantity.unit().isEmpty() && quantity.number().signum() == 0
                ? 0
                : quantity.in(Quantity.NANOS, "ms", "s");
    }

    private static long parseRate(String text) {
        Quantity quantity = Quantity.parse(text, "50Mbit");
        if (quantity.unit().isEmpty() && quantity.number().signum() <= 0) {
            return quantity.times(1);
        }
        long rate = quantity.in(Quantity.BITS_PER_SECOND, "Mbit", "kbit");
        // A capital B after a lower-case "/s" or "ps" is how people write bytes; in all capitals it says nothing.
        return quantity.text().endsWith("B/s") || quantity.text().endsWith("Bps")
                ? Math.min(rate, Long.MAX_VALUE / 8) * 8
                : rate;
    }

    private static long parseBytes(String text) {
        Quantity quantity = Quantity.parse(text, "1500 or 1MB");
        return quantity.unit().isEmpty() ? quantity.whole() : quantity.in(Quantity.BYTES, "B", "kB", "MB");
    }

    private static long parseWhole(String text, Set<String> units, String example) {
        Quantity quantity = Quantity.parse(text, example);
        if (!quantity.unit().isEmpty() && !units.contains(quantity.unit())) {
            throw new BadInputException("'" + quantity.text() + "' has the wrong unit; write it like " + example);
        }
        return quantity.whole();
    }

    private static double parseNumber(String text) {
        int slash = text.indexOf('/');
        if (slash >= 0 && slash == text.lastIndexOf('/')) {
            double divisor = parseNumber(text.substring(slash + 1));
            if (divisor == 0) {
                throw new BadInputException("'" + text + "' divides by zero");
            }
            return parseNumber(text.substring(0, slash)) / divisor;
        }
        Quantity quantity = Quantity.parse(text, "0.25 or 1/4");
        if (!quantity.unit().isEmpty()) {
            throw new BadInputException("'" + quantity.text() + "' must be a plain number, like 0.25 or 1/4");
        }
        return quantity.number().doubleValue();
    }

    private static double parseShare(String text) {
        String trimmed = text.strip();
        double share = trimmed.endsWith("%")
                ? Quantity.parse(trimmed, "2%").number().movePointLeft(2).doubleValue()
                : parseNumber(trimmed);
        if (share < 0 || share > 1) {
            throw new BadInputException("'" + trimmed + "' is not a share from 0% to 100%; write it like 2% or 0.02");
        }
        return share;
    }

    private static boolean parseSwitch(String text) {
        String word = text.strip().toLowerCase(Locale.ROOT);
        if (!isSwitchWord(word)) {
            throw BadInputException.unknown("value", text, List.of("on", "off", "true", "false"));
        }
        return YES.contains(word);
    }

    static boolean isSwitchWord(String word) {
        return YES.contains(word) || NO.contains(word);
    }

    private static String parseName(String text) {
        if (text.isBlank() || text.length() > MAX_NAME_LENGTH || text.chars().anyMatch(Character::isISOControl)) {
            throw new BadInputException("a name has 1 to " + MAX_NAME_LENGTH + " characters and no control characters");
        }
        return text;
    }

    private static Amount parseAmount(String text) {
        Quantity quantity = Quantity.parse(text, "1ms, 5p or 7500B");
        if (Quantity.PACKETS.contains(quantity.unit())) {
            return new Amount(quantity.whole(), Amount.Unit.PACKETS);
        }
        if (Quantity.BYTES.containsKey(quantity.unit())) {
            return new Amount(parseBytes(text), Amount.Unit.BYTES);
        }
        return new Amount(quantity.in(Quantity.NANOS, "ms", "us", "p", "B"), Amount.Unit.NANOS);
    }

    private static String formatAmount(Amount amount) {
        return switch (amount.unit()) {
            case NANOS -> formatTime(amount.value());
            case BYTES -> formatBytes(amount.value());
            case PACKETS -> amount.value() + "p";
        };
    }

    private static long parseDscp(String text) {
        String word = text.strip().toLowerCase(Locale.ROOT);
        long value = switch (word) {
            case "be", "default" -> 0;
            case "le" -> 1;
            case "va" -> 44;
            case "nqb" -> 45;
            case "ef" -> 46;
            default -> {
                if (word.matches("cs[0-7]")) {
                    yield 8L * (word.charAt(2) - '0');
                }
                if (word.matches("af[1-4][1-3]")) {
                    yield 8L * (word.charAt(2) - '0') + 2L * (word.charAt(3) - '0');
                }
                if (word.matches("0x[0-9a-f]{1,2}")) {
                    yield Long.parseLong(word.substring(2), 16);
                }
                yield word.matches("[0-9]{1,2}") ? Long.parseLong(word) : 64;
            }
        };
        if (value > 63) {
            throw new BadInputException(
                    "'" + text + "' is no DSCP; use 0 to 63, or a name such as ef, nqb, af41 or cs1");
        }
        return value;
    }
}
