package dev.lowtide.param;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Reads a line of parameters, in which commas, spaces and {@code =} separate alike and quotes protect a value. */
final class SettingsLine {
    private final String line;
    /** A list that the line names again grows. */
    private final Map<Parameter<?>, String> lists = new HashMap<>();

    private int at;

    private SettingsLine(String line) {
        this.line = line;
    }

    static Settings apply(Settings start, String line) {
        SettingsLine reader = new SettingsLine(line);
        Settings settings = start;
        for (String word = reader.word(); !word.isEmpty(); word = reader.word()) {
            settings = reader.set(settings, word);
        }
        return settings;
    }

    /** The first word of a line, and the rest. */
    static List<String> splitName(String line) {
        SettingsLine reader = new SettingsLine(line);
        return List.of(reader.word(), line.substring(reader.at));
    }

    static String quote(String value) {
        boolean plain = value.chars().noneMatch(c -> isSeparator((char) c) || c == '"' || c == '\'');
        return plain ? value : '"' + value.replace("\"", "\"\"") + '"';
    }

    private Settings set(Settings settings, String word) {
        String key = Settings.normal(word);
        for (Parameter<?> parameter : settings.declared()) {
            if (parameter.keywords().containsKey(key)) {
                return setByKeyword(settings, parameter, key);
            }
        }
        Parameter<?> parameter = settings.parameter(word);
        if (parameter.kind() == Kinds.SWITCH) {
            boolean assigned = line.startsWith("=", at);
            return settings.withText(parameter, assigned || nextIsSwitchWord() ? word() : "on");
        }
        String value = value(settings, parameter.kind());
        if (value.isEmpty()) {
            throw new BadInputException(
                    "'" + word + "' needs a value (" + parameter.kind().label() + ")");
        }
        return settings.withText(
                parameter,
                parameter.kind().isList() ? lists.merge(parameter, value, (old, more) -> old + "+" + more) : value);
    }

    private static <T> Settings setByKeyword(Settings settings, Parameter<T> parameter, String word) {
        return settings.with(
                parameter, Objects.requireNonNull(parameter.keywords().get(word)));
    }

    private boolean nextIsSwitchWord() {
        int start = at;
        boolean found = Kinds.isSwitchWord(word().toLowerCase(Locale.ROOT));
        at = start;
        return found;
    }

    private String word() {
        while (at < line.length() && isSeparator(line.charAt(at))) {
            at++;
        }
        int start = at;
        while (at < line.length() && !isSeparator(line.charAt(at))) {
            at++;
        }
        return line.substring(start, at);
    }

    /** Reads past one separator only, so that a name may itself begin with {@code =}. */
    private String value(Settings settings, Kind<?> kind) {
        boolean isName = kind == Kinds.NAME;
        skipSpaces();
        if (line.startsWith("=", at) || line.startsWith(",", at)) {
            at++;
        }
        skipSpaces();
        if (line.startsWith("\"", at) || line.startsWith("'", at)) {
            return quoted();
        }
        int start = at;
        while (at < line.length()
                && (!isSeparator(line.charAt(at))
                        || (line.charAt(at) == '=' ? isName || kind.holdsEquals() : !isName && isDecimalComma()))) {
            at++;
        }
        String value = line.substring(start, at);
        if (!isName && !value.isEmpty() && Character.isDigit(value.charAt(value.length() - 1))) {
            int end = at;
            String next = word();
            if (Quantity.isUnit(next) && !isParameter(settings, next)) {
                return value + next;
            }
            at = end;
        }
        return value;
    }

    /** A word that could be a unit too is the next parameter: in {@code limit 400000 min 30000} no minute is meant. */
    private static boolean isParameter(Settings settings, String word) {
        String key = Settings.normal(word);
        return settings.declared().stream()
                .anyMatch(parameter ->
                        parameter.names().contains(key) || parameter.keywords().containsKey(key));
    }

    /** A comma between digits stays in the value, so that the complaint can be about the comma. */
    private boolean isDecimalComma() {
        return line.charAt(at) == ','
                && at + 1 < line.length()
                && Character.isDigit(line.charAt(at - 1))
                && Character.isDigit(line.charAt(at + 1));
    }

    private String quoted() {
        String quote = line.substring(at, at + 1);
        StringBuilder value = new StringBuilder();
        while (true) {
            int end = line.indexOf(quote, at + 1);
            if (end < 0) {
                throw new BadInputException("a quote (" + quote + ") is not closed");
            }
            value.append(line, at + 1, end);
            at = end + 1;
            if (!line.startsWith(quote, at)) {
                return value.toString();
            }
            value.append(quote);
        }
    }

    private void skipSpaces() {
        while (at < line.length() && isSpace(line.charAt(at))) {
            at++;
        }
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }

    private static boolean isSeparator(char c) {
        return c == ',' || c == '=' || isSpace(c);
    }
}
