package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/** The flags that say what a sweep varies, as a mixin. They override a file's {@code [sweep]} table. */
public final class SweepFlags {
    /** Takes a key and its values, up to the next flag. */
    static final class Words implements CommandLine.IParameterConsumer {
        @Override
        @SuppressWarnings("JdkObsolete") // picocli's interface has a Stack
        public void consumeParameters(Stack<String> args, ArgSpec option, CommandSpec command) {
            List<String> words = new ArrayList<>();
            while (!args.isEmpty() && !args.peek().matches("(?s)--.*|-[hV]")) {
                words.add(args.pop());
            }
            option.<List<List<String>>>getValue().add(words);
        }
    }

    @Option(
            names = "--vary",
            paramLabel = "KEY VALUE...",
            parameterConsumer = Words.class,
            hideParamSyntax = true,
            type = String.class,
            description = "a flag's name or a path such as flow.1.cc, and its values; may be repeated")
    private List<List<String>> varied = new ArrayList<>();

    @Option(
            names = "--repeat",
            paramLabel = "N",
            description = "runs of each combination, with seeds that count up (default: 1)")
    private @Nullable String repeat;

    @Option(
            names = "--show",
            paramLabel = "COLUMN",
            split = ",",
            description = "columns of results.csv for the table and the report to put first")
    private List<String> show = new ArrayList<>();

    /** For picocli. */
    public SweepFlags() {}

    /** A key that the file varies stops varying when a flag gives it one value. */
    public void apply(ParseResult given, SweepDraft sweep) {
        given.matchedOptions().forEach(option -> sweep.fix(option.longestName().substring(2)));
        given.matchedOptionValue("--set", List.<String>of())
                .forEach(assignment -> sweep.fix(assignment.split("=", 2)[0]));
        Set<String> keys = new HashSet<>();
        for (List<String> words : varied) {
            if (words.isEmpty() || words.getFirst().contains("=")) {
                throw new BadInputException(
                                "write the key and then its values, with spaces between, as in --vary rate 4Mbit 40Mbit")
                        .at("--vary");
            }
            SweepDraft.Axis axis = new SweepDraft.Axis(
                    words.getFirst(), words.subList(1, words.size()), "--vary " + words.getFirst(), Path.of(""));
            if (!keys.add(axis.key())) {
                throw new BadInputException("it is varied twice; give all its values after one --vary")
                        .at(axis.place());
            }
            sweep.vary(axis);
        }
        if (repeat != null) {
            if (keys.contains("seed")) {
                throw new BadInputException(
                                "--vary seed already gives the repeats, one for each seed; leave out one of the two")
                        .at("--repeat");
            }
            sweep.fix("seed");
            sweep.setRepeat(repeat, "--repeat");
        }
        if (!show.isEmpty()) {
            sweep.setShow(show);
        }
    }
}
