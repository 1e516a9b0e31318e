package dev.lowtide.config;

import dev.lowtide.live.bridge.Bottleneck;
import dev.lowtide.live.bridge.Layout;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The flags that describe a path for real packets: a scenario's, less those about flows, and those for the way up. */
public final class LiveFlags implements CommandLine.IModelTransformer {
    private static final List<String> ABOUT_FLOWS = List.of("--flow", "--tunnel", "--phase-noise");
    private static final List<Parameter<?>> FOR_UP = List.of(LinkSpec.RATE, LinkSpec.TRACE, LinkSpec.AQM);

    /** For picocli. */
    public LiveFlags() {}

    @Override
    public CommandSpec transform(CommandSpec command) {
        new ScenarioFlags().transform(command);
        ABOUT_FLOWS.forEach(flag -> replace(command, flag, option -> option.hidden(true)));
        replace(command, "--duration", option -> option.description("stop after this time (default: no limit)"));
        replace(command, "--warmup", option -> option.description("the time left out of the figures (default: none)"));
        replace(
                command,
                "--rtt",
                option -> option.description("the round trip without queues, half of it each way (default: 20ms)"));
        for (Parameter<?> parameter : FOR_UP) {
            command.addOption(OptionSpec.builder(upFlag(parameter))
                    .type(String.class)
                    .paramLabel(parameter.kind().label())
                    .description("--" + parameter.name() + " for the way up alone")
                    .build());
        }
        command.addOption(OptionSpec.builder("--scenario")
                .type(Path.class)
                .paramLabel("FILE")
                .description("take the links from a scenario file or an example; flags override it")
                .build());
        return command;
    }

    private static void replace(CommandSpec command, String flag, UnaryOperator<OptionSpec.Builder> change) {
        OptionSpec option = command.findOption(flag);
        command.remove(option).addOption(change.apply(option.toBuilder()).build());
    }

    /** Reads the flags that were given into an empty draft, and lays the path out. */
    public static Layout resolve(ParseResult given, ScenarioDraft draft) {
        for (String flag : ABOUT_FLOWS) {
            if (given.hasMatchedOption(flag)) {
                throw new BadInputException(
                        flag + ": real programs make the flows here; leave it out, or use 'lowtide sim'");
            }
        }
        if (given.hasMatchedOption("--up-rate") && given.hasMatchedOption("--up-trace")) {
            throw new BadInputException(
                    "--up-rate and --up-trace both set the capacity of the way up; give one of them");
        }
        if (given.hasMatchedOption("--scenario")) {
            ScenarioFile.read(given.matchedOption("--scenario").<Path>getValue(), draft);
        }
        // A file's times were chosen for its flows, and must not cut a real program short.
        draft.set("duration", Kinds.formatTime(Bottleneck.UNLIMITED_NANOS), "the default duration");
        draft.set("warmup", "0s", "the default warm-up");
        draft.setFlows(List.of("cubic"), "the default flow");
        ScenarioFlags.apply(given, draft);
        ScenarioDraft up = draft.copy();
        for (Parameter<?> parameter : FOR_UP) {
            String flag = upFlag(parameter);
            if (given.hasMatchedOption(flag)) {
                List<String> overruled = parameter == LinkSpec.AQM
                        ? List.of("reverse_aqm")
                        : List.of("at", "reverse_rate", "reverse_aqm");
                up.links.forEach(link -> overruled.forEach(link::remove));
                up.set(parameter.name(), given.matchedOption(flag).<String>getValue(), flag);
            }
        }
        Scenario down = draft.resolve();
        return Layout.of(up.resolve(), down);
    }

    private static String upFlag(Parameter<?> parameter) {
        return "--up-" + parameter.name();
    }
}
