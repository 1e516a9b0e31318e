package dev.lowtide.config;

import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The flags that describe a scenario, made from the declared parameters. A command names it as its model transformer. */
public final class ScenarioFlags implements CommandLine.IModelTransformer {
    private static final List<Parameter<?>> PARAMETERS = Stream.concat(
                    Scenario.PARAMETERS.stream(),
                    LinkSpec.PARAMETERS.stream().filter(parameter -> parameter != LinkSpec.NAME))
            .toList();

    /** For picocli. */
    public ScenarioFlags() {}

    @Override
    public CommandSpec transform(CommandSpec command) {
        command.addOption(repeatable(
                "--flow",
                "FLOW",
                "a flow, such as cubic,rtt=80ms,count=3; may be repeated (default: prague and cubic)"));
        for (Parameter<?> parameter : PARAMETERS) {
            String help = parameter.help() + defaultOf(parameter);
            if (parameter == LinkSpec.AT) {
                command.addOption(repeatable(flag(parameter), "TIME:rate=RATE", help));
            } else if (parameter.kind() == Kinds.SWITCH) {
                command.addOption(OptionSpec.builder(flag(parameter))
                        .type(String.class)
                        .arity("0..1")
                        .paramLabel("on|off")
                        .description(escaped(help))
                        .preprocessor((args, spec, option, info) -> {
                            if (args.isEmpty() || !args.peek().matches("(?i)on|off|true|false|yes|no|0|1")) {
                                args.push("on");
                            }
                            return false;
                        })
                        .build());
            } else {
                command.addOption(OptionSpec.builder(flag(parameter))
                        .type(String.class)
                        .paramLabel(parameter.kind().label())
                        .description(escaped(help))
                        .build());
            }
        }
        command.addOption(
                repeatable("--link", "LINK", "one of several links, such as 'name=core rate=1Gbit aqm=pfifo'"));
        command.addOption(
                repeatable("--tunnel", "TUNNEL", "a tunnel for flows to name, such as 'name=vpn replay_window=64'"));
        command.addOption(
                repeatable("--set", "KEY=VALUE", "one value of one link, flow or tunnel, such as link.2.rate=10Mbit"));
        return command;
    }

    /** Lays the flags that were given over a draft. A link's flag applies to every link. */
    public static void apply(ParseResult given, ScenarioDraft draft) {
        applyTables(given, draft);
        applyValues(given, draft);
    }

    /** The first half of {@link #apply}: the flags that replace the flows, the links or the tunnels. */
    public static void applyTables(ParseResult given, ScenarioDraft draft) {
        if (given.hasMatchedOption("--flow")) {
            draft.setFlows(values(given, "--flow"), "--flow");
        }
        if (given.hasMatchedOption("--link")) {
            draft.setLinks(values(given, "--link"), "--link");
        }
        if (given.hasMatchedOption("--tunnel")) {
            draft.setTunnels(values(given, "--tunnel"), "--tunnel");
        }
    }

    /** The second half of {@link #apply}: the flags that set one value. */
    public static void applyValues(ParseResult given, ScenarioDraft draft) {
        if (given.hasMatchedOption("--rate") && given.hasMatchedOption("--trace")) {
            throw new BadInputException("--rate and --trace both set the link's capacity; give one of them");
        }
        for (Parameter<?> parameter : PARAMETERS) {
            String flag = flag(parameter);
            if (given.hasMatchedOption(flag)) {
                draft.set(
                        parameter.name(),
                        parameter == LinkSpec.AT
                                ? String.join("+", values(given, flag))
                                : given.matchedOption(flag).<String>getValue(),
                        flag);
            }
        }
        for (String assignment : values(given, "--set")) {
            String[] parts = assignment.split("=", 2);
            if (parts.length < 2) {
                throw new BadInputException("--set '" + assignment + "': write it like link.2.rate=10Mbit");
            }
            draft.set(parts[0], parts[1], "--set " + parts[0]);
        }
    }

    private static List<String> values(ParseResult given, String flag) {
        return given.matchedOptionValue(flag, List.<String>of());
    }

    private static OptionSpec repeatable(String flag, String label, String help) {
        return OptionSpec.builder(flag)
                .type(List.class)
                .auxiliaryTypes(String.class)
                .paramLabel(label)
                .description(escaped(help))
                .build();
    }

    private static String flag(Parameter<?> parameter) {
        return "--" + parameter.name().replace('_', '-');
    }

    private static <T> String defaultOf(Parameter<T> parameter) {
        return parameter
                .defaultValue()
                .map(value -> " (default: " + parameter.kind().format(value).split(" ", 2)[0] + ")")
                .orElse("");
    }

    /** picocli formats descriptions. */
    private static String escaped(String help) {
        return help.replace("%", "%%");
    }
}
