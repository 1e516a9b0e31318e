package dev.lowtide.cli;

import dev.lowtide.config.Examples;
import dev.lowtide.output.TextTable;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lowtide examples}. */
@Command
final class ExamplesCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec command;

    @Parameters(arity = "0..1", paramLabel = "NAME", description = "the example to print")
    private @Nullable String name;

    @Override
    public Integer call() {
        PrintWriter out = command.commandLine().getOut();
        if (name != null) {
            out.print(Examples.text(name));
            return 0;
        }
        TextTable table = new TextTable(3, "name", "run with", "question");
        Examples.names()
                .forEach(example ->
                        table.add(example, Examples.isSweep(example) ? "sweep" : "sim", Examples.question(example)));
        out.print(table);
        out.println("\nRun one with 'lowtide sim NAME --report FILE.html' or 'lowtide sweep NAME --out DIR'.");
        out.println("'lowtide examples NAME > my.toml' gives you a copy to change.");
        return 0;
    }
}
