package dev.lowtide.output;

import dev.lowtide.config.ScenarioFile;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.Scenario;
import dev.lowtide.scenario.Trace;
import java.util.Locale;

/** A scenario as a file with every default filled in, which gives the same run when it is read back. */
public final class ScenarioToml {
    private ScenarioToml() {}

    public static String of(Scenario scenario) {
        StringBuilder text = new StringBuilder("format = " + ScenarioFile.FORMAT + "\n");
        append(text, scenario.settings());
        for (LinkSpec link : scenario.links()) {
            append(text.append("\n[[link]]\n"), link.settings());
            Trace trace = link.trace();
            if (trace != null) {
                text.append("trace_checksum = ")
                        .append(quoted(trace.checksum()))
                        .append('\n');
            }
        }
        scenario.tunnels().forEach(tunnel -> append(text.append("\n[[tunnel]]\n"), tunnel.settings()));
        scenario.flows()
                .forEach(flow -> append(
                        text.append("\n[[flow]]\ncc = ")
                                .append(quoted(flow.type().name()))
                                .append('\n'),
                        flow.settings()));
        return text.toString();
    }

    private static void append(StringBuilder text, Settings settings) {
        for (Parameter<?> parameter : settings.declared()) {
            settings.text(parameter)
                    .ifPresent(value -> text.append(parameter.name())
                            .append(" = ")
                            .append(quoted(value))
                            .append('\n'));
        }
    }

    private static String quoted(String value) {
        StringBuilder text = new StringBuilder("\"");
        value.chars()
                .forEach(c -> text.append(
                        c == '"' || c == '\\'
                                ? "\\" + (char) c
                                : Character.isISOControl(c)
                                        ? String.format(Locale.ROOT, "\\u%04x", c)
                                        : String.valueOf((char) c)));
        return text.append('"').toString();
    }
}
