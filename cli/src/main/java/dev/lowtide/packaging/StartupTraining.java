package dev.lowtide.packaging;

import dev.lowtide.cli.Commands;
import dev.lowtide.cli.Main;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * The run from which the JVM makes its ahead-of-time cache. Whatever classes these commands load are ready at once in
 * every later start.
 */
final class StartupTraining {
    private StartupTraining() {}

    /** Takes a folder for the files that the commands write. */
    public static void main(String[] args) {
        String page = Path.of(args[0], "report.html").toString();
        String series = Path.of(args[0], "series.csv").toString();
        String capture = Path.of(args[0], "run.pcap").toString();
        run("--help");
        Commands.completeParser().getSubcommands().keySet().forEach(command -> run(command, "--help"));
        run("list");
        run("examples");
        // A whole run also teaches the compiler which methods to take first.
        run("sim");
        run("sim", "why-l4s", "--duration", "1s", "--warmup", "0s", "--json");
        run("sim", "--duration", "200ms", "--report", page, "--csv", series, "--pcap", capture);
        run("inspect", capture);
        System.exit(0);
    }

    private static void run(String... args) {
        PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        if (Main.run(new PrintWriter(Writer.nullWriter()), err, args) != 0) {
            throw new IllegalStateException("lowtide " + String.join(" ", args) + " failed");
        }
    }
}
