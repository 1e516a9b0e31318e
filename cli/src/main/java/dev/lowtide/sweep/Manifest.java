package dev.lowtide.sweep;

import dev.lowtide.output.Json;
import dev.lowtide.param.BadInputException;
import java.util.List;
import tools.jackson.databind.JsonNode;

/**
 * What a folder's sweep.json says: enough to tell its sweep from another, and to merge its runs with nothing else.
 *
 * @param release the lowtide that began it
 * @param fingerprint of every run's scenario with its defaults; each run's file repeats it
 * @param inputFingerprint of the command and the files that it read, which new defaults do not change
 * @param question what an example asks, or empty
 * @param scenario the text of the scenario file, or empty
 * @param show the figures to put first
 */
public record Manifest(
        String release,
        String fingerprint,
        String inputFingerprint,
        List<String> command,
        String question,
        String scenario,
        List<String> show,
        Grid grid) {
    /** The version of sweep folders. Every release reads all earlier ones. */
    public static final int FORMAT = 1;

    /** Another release may fill in other defaults, so there the same input is enough. */
    boolean isSameSweep(Manifest other) {
        return fingerprint.equals(other.fingerprint)
                || (!release.equals(other.release) && inputFingerprint.equals(other.inputFingerprint));
    }

    Json toJson() {
        return new Json()
                .put("format", FORMAT)
                .put("release", release)
                .put("fingerprint", fingerprint)
                .put("input_fingerprint", inputFingerprint)
                .put("command", command)
                .put("question", question)
                .put("scenario", scenario)
                .put("show", show)
                .put("repeat", grid.repeat())
                .put(
                        "vary",
                        grid.keys().stream()
                                .map(key -> new Json().put("key", key.name()).put("values", key.values()))
                                .toList());
    }

    /** Fields that it does not know are ignored. */
    static Manifest of(JsonNode json) {
        int format = json.required("format").intValue();
        if (format != FORMAT) {
            throw new BadInputException("its format is " + format + ", and this lowtide reads format " + FORMAT
                    + "; use a newer lowtide, or choose another folder");
        }
        return new Manifest(
                json.required("release").stringValue(),
                json.required("fingerprint").stringValue(),
                json.required("input_fingerprint").stringValue(),
                texts(json.required("command")),
                json.required("question").stringValue(),
                json.required("scenario").stringValue(),
                texts(json.required("show")),
                new Grid(
                        json.required("vary")
                                .valueStream()
                                .map(key ->
                                        new Grid.Key(key.required("key").stringValue(), texts(key.required("values"))))
                                .toList(),
                        json.required("repeat").intValue()));
    }

    static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::stringValue).toList();
    }
}
