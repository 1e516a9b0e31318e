package dev.lowtide.cli;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.param.BadInputException;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.ServiceConfigurationError;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The entry point. Exit status: 0 done, 1 failed while running, 2 bad usage or input. {@link Commands} lists the
 * commands.
 */
public final class Main {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;

    private Main() {}

    public static void main(String[] args) {
        int status = run(writer(FileDescriptor.out), writer(FileDescriptor.err), args);
        Interruption.exit(status);
    }

    /** Runs one command and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        try {
            CommandLine command = Commands.parserFor(args).setOut(out).setErr(err);
            command.setParameterExceptionHandler((complaint, unused) -> complain(err, usage(complaint), BAD_INPUT));
            command.setExecutionExceptionHandler((failure, unused, parsed) -> report(err, failure));
            int status = command.execute(args.length == 0 ? new String[] {"--help"} : args);
            return out.checkError() ? complain(err, "could not write to standard output", FAILED) : status;
        } catch (OutOfMemoryError e) {
            return complain(
                    err,
                    "out of memory (" + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MB). Use fewer flows or fewer packets under way (rate, round trip, queue limit), or give Java more, as in LOWTIDE_JAVA_OPTS=-Xmx8g",
                    FAILED);
        } catch (ServiceConfigurationError e) {
            return complain(err, "a plug-in cannot be loaded: " + e.getMessage(), BAD_INPUT);
        } catch (BadInputException e) {
            return report(err, e);
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static int report(PrintWriter err, Exception failure) {
        if (failure instanceof BadInputException) {
            return complain(err, String.valueOf(failure.getMessage()), BAD_INPUT);
        }
        if (failure instanceof RunFailure
                || failure instanceof LinuxException
                || failure instanceof IOException
                || failure instanceof UncheckedIOException) {
            return complain(err, String.valueOf(failure.getMessage()), FAILED);
        }
        failure.printStackTrace(err);
        return complain(
                err, "that is a fault in lowtide; please report it with the command and the lines above", FAILED);
    }

    private static String usage(ParameterException complaint) {
        CommandLine.Model.CommandSpec command = complaint.getCommandLine().getCommandSpec();
        if (complaint instanceof UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            String word = unmatched.getUnmatched().getFirst();
            if (word.startsWith("--")) {
                List<String> flags = command.options().stream()
                        .map(CommandLine.Model.OptionSpec::longestName)
                        .toList();
                return String.valueOf(BadInputException.unknown("flag", word.split("=", 2)[0], flags)
                        .getMessage());
            }
            if (!command.subcommands().isEmpty()) {
                return String.valueOf(BadInputException.unknown(
                                "command", word, command.subcommands().keySet())
                        .getMessage());
            }
            return "unexpected '" + word + "'; a value with spaces needs quotes, as in --aqm 'dualpi2 target 15ms'";
        }
        return complaint.getMessage() + "; see '" + command.qualifiedName() + " --help'";
    }

    private static int complain(PrintWriter err, String message, int status) {
        err.println("lowtide: " + message);
        return status;
    }

    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(new FileOutputStream(stream), StandardCharsets.UTF_8)), true);
    }
}
