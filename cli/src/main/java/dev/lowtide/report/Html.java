package dev.lowtide.report;

import dev.lowtide.output.Json;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Markup in which all text has been escaped: the only way to make it is from text and elements. */
public final class Html {
    private static final Pattern NAME = Pattern.compile("[a-zA-Z][a-zA-Z0-9-]*");
    private final String markup;

    private Html(String markup) {
        this.markup = markup;
    }

    public static Html text(String text) {
        return new Html(text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;"));
    }

    /** An HTML or SVG element. Attributes come as name, value, name, value. */
    public static Html element(String tag, Html content, String... attributes) {
        StringBuilder markup = new StringBuilder("<").append(checked(tag));
        for (int i = 0; i < attributes.length; i += 2) {
            markup.append(' ')
                    .append(checked(attributes[i]))
                    .append("=\"")
                    .append(text(attributes[i + 1]))
                    .append('"');
        }
        return new Html(markup + ">" + content + "</" + tag + ">");
    }

    public static Html element(String tag, String text, String... attributes) {
        return element(tag, text(text), attributes);
    }

    public static Html join(List<Html> parts) {
        return new Html(parts.stream().map(Html::toString).collect(Collectors.joining()));
    }

    public static Html join(Html... parts) {
        return join(List.of(parts));
    }

    /** Data for a script to read. In JSON, {@code <} can stand only within a string, where its escape means the same. */
    public static Html data(Json json) {
        return element(
                "script",
                new Html(json.toString().replaceAll("\n *", "").replace("<", "\\u003c")),
                "type",
                "application/json");
    }

    private static String checked(String name) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("not a name in markup: " + name);
        }
        return name;
    }

    @Override
    public String toString() {
        return markup;
    }
}
