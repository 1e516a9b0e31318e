package dev.lowtide.cli;

import dev.lowtide.output.TextTable;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Configurable;
import dev.lowtide.param.Parameter;
import dev.lowtide.queue.QueueType;
import dev.lowtide.reecn.Dropper;
import dev.lowtide.reecn.Policer;
import dev.lowtide.scenario.FlowType;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.TunnelSpec;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lowtide list}: help that comes from the parameters' declarations. */
@Command
final class ListCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Parameters(
            arity = "0..1",
            paramLabel = "NAME",
            description = "a queue, a flow type, 'link', 'tunnel', 'policer' or 'dropper'")
    private @Nullable String name;

    @Override
    public Integer call() {
        PrintWriter out = command.commandLine().getOut();
        List<? extends Configurable> queues = QueueType.catalog().all();
        List<? extends Configurable> flows = FlowType.catalog().all();
        if (name == null) {
            out.print(summaries("queue (--aqm)", queues) + "\n" + summaries("flow (--flow)", flows));
            out.println("\n'lowtide list NAME' shows the parameters of one of these, or of a link or a tunnel.");
            return 0;
        }
        Map<String, List<Parameter<?>>> choices = new LinkedHashMap<>();
        Stream.concat(queues.stream(), flows.stream()).forEach(type -> choices.put(type.name(), type.parameters()));
        choices.put("link", LinkSpec.PARAMETERS);
        choices.put("tunnel", TunnelSpec.PARAMETERS);
        choices.put("policer", Policer.PARAMETERS);
        choices.put("dropper", Dropper.PARAMETERS);
        List<Parameter<?>> parameters = choices.get(name.toLowerCase(Locale.ROOT));
        if (parameters == null) {
            throw BadInputException.unknown("name", name, choices.keySet());
        }
        parameters.forEach(parameter -> out.println(describe(parameter)));
        return 0;
    }

    private static TextTable summaries(String heading, List<? extends Configurable> types) {
        TextTable table = new TextTable(2, heading, "");
        types.forEach(type -> table.add("  " + type.name(), type.summary()));
        return table;
    }

    private static <T> String describe(Parameter<T> parameter) {
        String keywords = parameter.keywords().isEmpty()
                ? ""
                : ", or " + String.join(" | ", parameter.keywords().keySet());
        String standard = parameter
                .defaultValue()
                .map(value -> " (default: " + parameter.kind().format(value).split(" ", 2)[0] + ")")
                .orElse("");
        return String.join(", ", parameter.names()) + " " + parameter.kind().label() + keywords + "\n    "
                + parameter.help() + standard;
    }
}
