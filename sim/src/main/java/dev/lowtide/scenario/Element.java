package dev.lowtide.scenario;

import dev.lowtide.param.Kind;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A link's policer or dropper, written as {@code on}, {@code off} or its parameters.
 *
 * @param settings its values; null if it is off
 */
public record Element(@Nullable Settings settings) {
    private static final Pattern ON = Pattern.compile("(?i)\\s*(on|true|yes|1)(?=$|[\\s,])");

    static Kind<Element> kind(List<Parameter<?>> parameters) {
        return new Kind<>("on|off|PARAMETERS", text -> parse(text, parameters), Element::toString);
    }

    private static Element parse(String text, List<Parameter<?>> parameters) {
        if (text.strip().matches("(?i)off|false|no|0")) {
            return new Element(null);
        }
        Matcher on = ON.matcher(text);
        return new Element(Settings.defaults(parameters).withLine(on.lookingAt() ? text.substring(on.end()) : text));
    }

    public boolean isOn() {
        return settings != null;
    }

    @Override
    public String toString() {
        return settings == null ? "off" : settings.toString();
    }
}
