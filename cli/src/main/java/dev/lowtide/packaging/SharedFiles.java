package dev.lowtide.packaging;

import dev.lowtide.cli.Commands;
import dev.lowtide.param.Configurable;
import dev.lowtide.queue.QueueType;
import dev.lowtide.scenario.FlowType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the manual pages and the shell completion where they belong under a {@code share} folder. */
final class SharedFiles {
    private SharedFiles() {}

    /** Takes the folder. */
    public static void main(String[] args) throws IOException {
        CommandLine parser = Commands.completeParser();
        Path pages = Files.createDirectories(Path.of(args[0], "man", "man1"));
        List<CommandSpec> commands = Stream.concat(Stream.of(parser), parser.getSubcommands().values().stream())
                .map(CommandLine::getCommandSpec)
                .filter(command -> !command.usageMessage().hidden())
                .toList();
        for (CommandSpec command : commands) {
            ManPage page = new ManPage(command);
            Files.writeString(pages.resolve(page.fileName()), page.toString());
            offer(command, "--aqm", QueueType.catalog().all());
            offer(command, "--flow", FlowType.catalog().all());
        }
        Path completions = Files.createDirectories(Path.of(args[0], "bash-completion", "completions"));
        Files.writeString(completions.resolve("lowtide"), AutoComplete.bash("lowtide", parser));
    }

    private static void offer(CommandSpec command, String flag, List<? extends Configurable> choices) {
        OptionSpec option = command.findOption(flag);
        if (option != null) {
            List<String> names = choices.stream().map(Configurable::name).toList();
            command.remove(option);
            command.addOption(option.toBuilder().completionCandidates(names).build());
        }
    }
}
