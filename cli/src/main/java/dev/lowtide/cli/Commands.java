package dev.lowtide.cli;

import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** Every command. Reading a command's flags takes time, so a run reads only those of the command that it names. */
public final class Commands {
    /** In the order of {@code --help}. */
    private static final Class<?>[] ALL = {
        SimCommand.class,
        SweepCommand.class,
        ShellCommand.class,
        LinkCommand.class,
        EmulateCommand.class,
        ServeCommand.class,
        SendCommand.class,
        ProbeCommand.class,
        TcpCommand.class,
        ExamplesCommand.class,
        InspectCommand.class,
        ListCommand.class,
    };

    private Commands() {}

    /** A parser that knows the command in {@code args}, and of the others only their names and descriptions. */
    static CommandLine parserFor(String... args) {
        for (Class<?> type : ALL) {
            if (args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0])) {
                return parser(Stream.of(type));
            }
        }
        return parser(Arrays.stream(ALL).map(Commands::outline));
    }

    /** A parser that knows every flag of every command, for the manual pages and the shell completion. */
    public static CommandLine completeParser() {
        return parser(Arrays.stream(ALL));
    }

    private static CommandLine parser(Stream<?> commands) {
        CommandLine parser = new CommandLine(new Main());
        commands.forEach(command -> parser.addSubcommand(new CommandLine(command)));
        return parser.setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
    }

    private static CommandSpec outline(Class<?> type) {
        Command declared = type.getAnnotation(Command.class);
        CommandSpec outline = CommandSpec.create().name(declared.name());
        outline.usageMessage().description(declared.description()).hidden(declared.hidden());
        return outline;
    }
}
