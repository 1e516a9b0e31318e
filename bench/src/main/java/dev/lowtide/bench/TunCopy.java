package dev.lowtide.bench;

import dev.lowtide.live.linux.Errno;
import dev.lowtide.live.linux.Poller;
import dev.lowtide.live.linux.Port;
import dev.lowtide.live.shell.Enclosure;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.Consumer;

/**
 * The baseline of scripts/bench-live: runs a command in a shell's namespace, and only copies packets between the two
 * TUN interfaces, with a thread for each direction.
 */
public final class TunCopy {
    private static final int BUFFER_BYTES = 1 << 17;

    private TunCopy() {}

    /** The first argument is {@code on} or {@code off}, for offloads; the rest is the command. */
    public static void main(String[] args) throws InterruptedException {
        Consumer<String> warnings = System.err::println;
        int status;
        try (Enclosure enclosure = new Enclosure(args[0].equals("on"), false, warnings)) {
            Thread.ofPlatform().daemon().start(() -> copy(enclosure.inner(), enclosure.outer()));
            Thread.ofPlatform().daemon().start(() -> copy(enclosure.outer(), enclosure.inner()));
            status = enclosure
                    .start(new ProcessBuilder(List.of(args).subList(1, args.length)).inheritIO())
                    .waitFor();
        }
        System.exit(status);
    }

    private static void copy(Port from, Port to) {
        long buffer = Arena.global().allocate(BUFFER_BYTES).address();
        try (Poller poller = new Poller(from.fd())) {
            while (true) {
                int length = from.read(buffer, BUFFER_BYTES);
                if (length > 0) {
                    to.write(buffer, length);
                } else if (length == -Errno.EAGAIN) {
                    poller.await(1_000_000_000);
                } else {
                    return;
                }
            }
        }
    }
}
