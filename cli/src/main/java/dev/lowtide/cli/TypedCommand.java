package dev.lowtide.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;

/** The words that ran a command, for a report to show. */
final class TypedCommand {
    private static final Set<String> OUTPUT_FLAGS = Set.of("--report", "--csv", "--pcap", "--summary");

    private TypedCommand() {}

    /** Output flags are left out: the results do not depend on them, and a copy of the command should overwrite nothing. */
    static List<String> of(CommandSpec command) {
        return without(command, OUTPUT_FLAGS, Set.of("--json"));
    }

    /** Leaves out some flags that take a value, and some that take none. */
    static List<String> without(CommandSpec command, Set<String> flags, Set<String> switches) {
        List<String> words = new ArrayList<>(List.of(command.root().name()));
        Iterator<String> given =
                command.root().commandLine().getParseResult().originalArgs().iterator();
        while (given.hasNext()) {
            String word = given.next();
            if (word.equals("--")) {
                words.add(word);
                given.forEachRemaining(words::add);
            } else if (flags.contains(word) && given.hasNext()) {
                given.next();
            } else if (!switches.contains(word.split("=", 2)[0]) && !flags.contains(word.split("=", 2)[0])) {
                words.add(word);
            }
        }
        return words;
    }
}
