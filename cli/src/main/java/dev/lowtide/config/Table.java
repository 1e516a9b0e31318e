package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Settings;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys of one link, flow or tunnel, or of the top of a scenario, as written and not yet checked. */
final class Table {
    /**
     * A value and where it was written.
     *
     * @param folder what a file name in it is relative to
     */
    record Entry(String text, String place, Path folder) {}

    private static final Pattern UNQUOTED_QUEUE = Pattern.compile("(?i)aqm[ =]+\\w+[ ,]");

    final String place;

    private final Map<String, Entry> entries = new LinkedHashMap<>();

    /** Parameters written on one line, as flags give them; the keys override them. */
    private final String line;

    Table(String place, String line) {
        this.place = place;
        this.line = line;
    }

    Table copy() {
        Table copy = new Table(place, line);
        copy.entries.putAll(entries);
        return copy;
    }

    /** Returns what the key held before. Letter case and hyphens do not matter. */
    @Nullable
    Entry put(String key, Entry entry) {
        return entries.put(normal(key), entry);
    }

    @Nullable
    Entry get(String key) {
        return entries.get(key);
    }

    void remove(String key) {
        entries.remove(key);
    }

    /** Where a key was written, or else where the table was. */
    String placeOf(String key) {
        Entry entry = entries.get(key);
        return entry == null ? place : entry.place();
    }

    /** Applies the line and then every key but one. */
    Settings apply(Settings start, String except) {
        Settings settings = within(place, () -> withLine(start));
        for (Map.Entry<String, Entry> entry : entries.entrySet()) {
            if (!entry.getKey().equals(except)) {
                Settings before = settings;
                settings = within(
                        entry.getValue().place(),
                        () -> before.withText(
                                before.parameter(entry.getKey()),
                                entry.getValue().text()));
            }
        }
        return settings;
    }

    private Settings withLine(Settings start) {
        try {
            return start.withLine(line);
        } catch (BadInputException e) {
            String message = String.valueOf(e.getMessage());
            if (message.matches("unknown parameter '[^']*'; choose.*")
                    && UNQUOTED_QUEUE.matcher(line).find()) {
                throw new BadInputException(message.substring(0, message.indexOf("; choose"))
                        + "; a queue with parameters needs quotes of its own, as in aqm=\"pie target 5ms\"");
            }
            throw e;
        }
    }

    /** Places a complaint that begins with a key's name at that key, and any other at the table. */
    BadInputException locate(BadInputException complaint) {
        return placed(placeOf(String.valueOf(complaint.getMessage()).split(":", 2)[0]), complaint);
    }

    static <T> T within(String place, Supplier<T> work) {
        try {
            return work.get();
        } catch (BadInputException e) {
            throw placed(place, e);
        }
    }

    static String normal(String key) {
        return key.strip().toLowerCase(Locale.ROOT).replace('-', '_');
    }

    /** A flag already names its key, so the key is not said twice. */
    private static BadInputException placed(String place, BadInputException complaint) {
        String message = String.valueOf(complaint.getMessage());
        String key = place.startsWith("--") ? normal(place.substring(2)) + ": " : "\n";
        BadInputException bare =
                message.startsWith(key) ? new BadInputException(message.substring(key.length())) : complaint;
        return place.isEmpty() ? bare : bare.at(place);
    }
}
