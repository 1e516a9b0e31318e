package dev.lowtide.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What one use of the command gave. */
record Outcome(int status, String out, String err) {
    /** Runs the command in this process. */
    static Outcome of(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    /** Runs a command line in which single quotes keep words together. */
    static Outcome ofLine(String line) {
        return of(Pattern.compile("'([^']*)'|\\S+")
                .matcher(line)
                .results()
                .map(word -> word.group(1) == null ? word.group() : word.group(1))
                .toArray());
    }

    /** The output of a run that must have succeeded. */
    String text() {
        assertThat(status).as(err).isZero();
        return out;
    }

    JsonNode json() {
        return new JsonMapper().readTree(text());
    }

    /** Asserts exit status 2 with nothing but one line, which holds all the parts. */
    void isRefusedWith(String... parts) {
        assertThat(err).startsWith("lowtide: ").hasLineCount(1).contains(parts);
        assertThat(status).isEqualTo(2);
        assertThat(out).isEmpty();
    }
}
