package dev.lowtide.cli;

import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Every command. Reading annotations takes a large part of a start, so a run reads only those of the command that it
 * names, and the top level has none.
 */
public final class Commands {
    private static final String VERSION = "lowtide 0.1.0";
    private static final int HELP_COLUMNS = 110;

    private record Entry(String name, Class<?> type, String description) {
        CommandLine whole() {
            CommandLine command = new CommandLine(type);
            addHelp(described(command.getCommandSpec()));
            return command;
        }

        CommandLine outline() {
            return new CommandLine(described(CommandSpec.create()));
        }

        private CommandSpec described(CommandSpec command) {
            command.name(name).usageMessage().description(description);
            return command;
        }
    }

    /** In the order of {@code --help}. */
    private static final List<Entry> ALL = List.of(
            new Entry(
                    "sim",
                    SimCommand.class,
                    "Simulate flows through queues. By default: 100Mbit, 20ms, dualpi2, one prague and one cubic flow, 60s."),
            new Entry(
                    "sweep",
                    SweepCommand.class,
                    "Simulate every combination of some values, on all cores or under Slurm, and compare them."),
            new Entry(
                    "shell",
                    ShellCommand.class,
                    "Run a real program behind the bottleneck, in a network namespace of its own."),
            new Entry(
                    "link",
                    LinkCommand.class,
                    "Be the bottleneck between two Ethernet interfaces, until Ctrl-C or --duration."),
            new Entry(
                    "emulate",
                    EmulateCommand.class,
                    "Run a scenario on real packets and the real clock, and show the results beside the simulator's."),
            new Entry(
                    "serve",
                    ServeCommand.class,
                    "Answer 'lowtide send', 'lowtide probe' and udp_prague, until Ctrl-C."),
            new Entry(
                    "send",
                    SendCommand.class,
                    "Send a UDP Prague stream to 'lowtide serve' or udp_prague, or receive one, and measure it."),
            new Entry(
                    "probe", ProbeCommand.class, "Find out whether the path to 'lowtide serve' on HOST supports L4S."),
            new Entry(
                    "tcp",
                    TcpCommand.class,
                    "Run lowtide's TCP on a TUN interface, between standard input and output, like netcat."),
            new Entry("examples", ExamplesCommand.class, "List the built-in scenarios and sweeps, or print one."),
            new Entry(
                    "inspect",
                    InspectCommand.class,
                    "Say what a capture shows about ECN and L4S. With two captures of the same traffic, also what the path between them did."),
            new Entry("list", ListCommand.class, "List the queues and flow types, or the parameters of one."));

    private Commands() {}

    /** A parser that knows the command in {@code args}, and of the others only their names and descriptions. */
    static CommandLine parserFor(String... args) {
        for (Entry entry : ALL) {
            if (args.length > 0 && entry.name().equals(args[0])) {
                return parser(Stream.of(entry.whole()));
            }
        }
        return parser(ALL.stream().map(Entry::outline));
    }

    /** A parser that knows every flag of every command, for the manual pages and the shell completion. */
    public static CommandLine completeParser() {
        return parser(ALL.stream().map(Entry::whole));
    }

    private static CommandLine parser(Stream<CommandLine> commands) {
        CommandSpec top = CommandSpec.create().name("lowtide");
        top.usageMessage().description("An L4S stack and lab. Start with 'lowtide sim'.");
        addHelp(top);
        CommandLine parser = new CommandLine(top);
        commands.forEach(parser::addSubcommand);
        return parser.setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
    }

    private static void addHelp(CommandSpec command) {
        command.version(VERSION)
                .addOption(OptionSpec.builder("-h", "--help")
                        .usageHelp(true)
                        .description("Show this help message and exit.")
                        .build())
                .addOption(OptionSpec.builder("-V", "--version")
                        .versionHelp(true)
                        .description("Print version information and exit.")
                        .build());
        command.usageMessage().sortOptions(false).abbreviateSynopsis(true).width(HELP_COLUMNS);
        command.subcommands().values().forEach(inner -> addHelp(inner.getCommandSpec()));
    }
}
