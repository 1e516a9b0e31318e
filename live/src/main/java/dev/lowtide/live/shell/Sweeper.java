package dev.lowtide.live.shell;

import dev.lowtide.live.linux.LinuxException;
import dev.lowtide.live.linux.NetworkNamespace;
import dev.lowtide.live.linux.SystemProgram;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Ends every process in a namespace when lowtide ends, however it ends. It is a small process outside the namespace
 * that waits for its standard input to close, which the kernel sees to even after kill -9.
 */
final class Sweeper implements AutoCloseable {
    /**
     * It holds the namespace open, so that no other can take its identity. A nested shell's sweeper lives in this
     * namespace; it is spared, since it has its own namespace to clear and then ends.
     */
    private static final String SCRIPT = """
            trap '' HUP INT QUIT TERM
            exec 3<"$1" || exit
            echo
            read -r _
            round=0
            while [ $round -lt 100 ]; do
                found=
                for process in /proc/[0-9]*; do
                    [ "$process/ns/net" -ef /proc/self/fd/3 ] || continue
                    found=yes
                    if [ $round = 0 ]; then
                        kill -TERM "${process#/proc/}"
                        kill -CONT "${process#/proc/}"
                    elif [ $round -ge 20 ] && ! grep -qa lowtide-sweeper "$process/cmdline"; then
                        kill -KILL "${process#/proc/}"
                    fi
                done
                [ -n "$found" ] || exit 0
                round=$((round + 1))
                sleep 0.05
            done
            """;

    private final Process process;

    Sweeper(NetworkNamespace namespace) {
        List<String> command = new ArrayList<>();
        // In a session of its own, it outlives a signal to lowtide's whole process group.
        new SystemProgram("setsid", "util-linux").find().ifPresent(setsid -> command.add(setsid.toString()));
        command.addAll(List.of(
                "/bin/sh", "-c", SCRIPT, "lowtide-sweeper", namespace.path().toString()));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(new java.io.File("/"))
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("PATH", System.getenv().getOrDefault("PATH", "") + ":/usr/bin:/bin");
        try {
            process = builder.start();
            if (process.getInputStream().read() < 0) {
                throw new IOException("it cannot open " + namespace.path());
            }
        } catch (IOException e) {
            throw new LinuxException("Cannot start the process that cleans up after the shell: " + e.getMessage());
        }
    }

    /** Asks the processes to end, kills those that are left after a second, and waits for that. */
    @Override
    public void close() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        process.onExit().join();
    }
}
