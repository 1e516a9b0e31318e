package dev.lowtide.queue;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Catalog;
import dev.lowtide.param.Settings;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A queue discipline with its settings, ready to be made any number of times.
 *
 * @param type the discipline
 * @param settings its values, with derived defaults filled in
 */
public record QueueSpec(QueueType type, Settings settings) {
    /** What precedes the discipline's name in {@code tc qdisc add} and in the output of {@code tc qdisc show}. */
    private static final Pattern TC_COMMAND =
            Pattern.compile("^\\s*(?:sudo\\s+)?(?:(?:\\S*/)?tc\\s+)?qdisc\\s+(?<verb>(?:add|replace|change)\\s+)?");

    /** Where tc attaches the discipline, which says nothing about its behaviour. */
    private static final Pattern TC_PLACE =
            Pattern.compile("(?<!\\S)(?:(?:dev|parent|handle|refcnt)\\s+\\S+|root|[0-9a-f]{1,4}:)(?!\\S)");

    /** Fills in the derived defaults, and refuses values that contradict each other. */
    public QueueSpec {
        settings = type.resolve(settings);
    }

    /** Reads a name and its parameters, such as {@code dualpi2 target 15ms}, or a whole tc line. */
    public static QueueSpec parse(String line) {
        Matcher command = TC_COMMAND.matcher(line);
        boolean fromTc = command.find();
        String own = fromTc ? TC_PLACE.matcher(line.substring(command.end())).replaceAll("") : line;
        Catalog.Named<QueueType> named = QueueType.catalog().split(own);
        String implied = fromTc && command.group("verb") == null ? named.type().impliedByTcShow() : "";
        try {
            return new QueueSpec(
                    named.type(),
                    Settings.defaults(named.type().parameters())
                            .withLine(implied)
                            .withLine(named.rest()));
        } catch (BadInputException e) {
            throw e.at(named.type().name());
        }
    }

    /** Makes an empty discipline for one link. */
    public QueueDiscipline create(QueueContext context) {
        return type.create(settings, context);
    }

    /** Types are compared by name, since each look-up in the catalog makes new instances. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof QueueSpec that
                && type.name().equals(that.type.name())
                && settings.equals(that.settings);
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    /** A line with every default filled in, which {@link #parse} reads. */
    @Override
    public String toString() {
        return (type.name() + " " + settings).strip();
    }
}
