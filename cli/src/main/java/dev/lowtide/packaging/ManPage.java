package dev.lowtide.packaging;

import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command's manual page in roff, from the same declarations as its {@code --help}. */
final class ManPage {
    private final CommandSpec command;
    private final StringBuilder roff = new StringBuilder();

    ManPage(CommandSpec command) {
        this.command = command;
        String name = command.qualifiedName("-");
        String description = prose(command.usageMessage().description());
        line(".TH " + name.toUpperCase(Locale.ROOT) + " 1 \"\" \""
                + command.root().version()[0] + "\" \"lowtide manual\"");
        line(".nh\n.ad l");
        section("NAME", name + " - " + description.split("\\.( |$)|: ", 2)[0]);
        section(
                "SYNOPSIS",
                new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                        .synopsis(0));
        section("DESCRIPTION", description + "\n" + prose(command.usageMessage().footer()));
        line(".SH OPTIONS");
        command.positionalParameters().forEach(parameter -> argument(parameter.paramLabel(), parameter));
        command.options().forEach(option -> argument(usage(option), option));
        if (command.parent() == null) {
            overview();
        } else {
            section("SEE ALSO", "lowtide(1)");
        }
    }

    String fileName() {
        return command.qualifiedName("-") + ".1";
    }

    @Override
    public String toString() {
        return roff.toString();
    }

    private void overview() {
        line(".SH COMMANDS");
        command.subcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .filter(child -> !child.usageMessage().hidden())
                .forEach(child -> item(
                        child.qualifiedName("-") + "(1)",
                        prose(child.usageMessage().description())));
        line(".SH EXIT STATUS");
        item("0", "Done.");
        item("1", "Failed while running.");
        item("2", "Bad usage or input; one message names the place, the cause and the fix.");
        line(".SH ENVIRONMENT");
        item("LOWTIDE_PLUGINS", "Jars that add queues or congestion controls, separated by colons.");
        item("LOWTIDE_JAVA_OPTS", "Options for the JVM, such as -Xmx8g.");
    }

    private static String usage(OptionSpec option) {
        return String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + option.paramLabel() : "");
    }

    private void argument(String usage, ArgSpec argument) {
        if (!argument.hidden()) {
            item(usage, prose(argument.description()));
        }
    }

    private void section(String heading, String text) {
        line(".SH " + heading);
        line(text.lines().filter(part -> !part.isBlank()).map(ManPage::escaped).collect(Collectors.joining("\n.PP\n")));
    }

    private void item(String term, String text) {
        line(".TP\n\\fB" + escaped(term) + "\\fR\n" + escaped(text.replace('\n', ' ')));
    }

    private void line(String text) {
        roff.append(text).append('\n');
    }

    /** picocli's texts are format strings. */
    private static String prose(String[] lines) {
        return String.join("\n", lines).replace("%n", "\n").replace("%%", "%");
    }

    private static String escaped(String text) {
        String safe = text.strip()
                .replace("\\", "\\e")
                .replace("-", "\\-")
                .replace("'", "\\(aq")
                .codePoints()
                .mapToObj(code -> code < 128 ? Character.toString(code) : "\\[u%04X]".formatted(code))
                .collect(Collectors.joining());
        return safe.startsWith(".") ? "\\&" + safe : safe;
    }
}
