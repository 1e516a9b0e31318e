package dev.lowtide.live.linux;

import java.lang.foreign.*;
import java.util.concurrent.locks.LockSupport;

/** A lock among the processes of one network namespace. It is an abstract socket's name, so no file outlives a holder. */
public final class NamespaceLock {
    private static final short AF_UNIX = 1;
    private static final int SOCKADDR_UN_BYTES = 110;
    private static final long PAUSE_NANOS = 10_000_000;
    private static final int TRIES = 2000;

    private NamespaceLock() {}

    public static void holding(String name, Runnable task) {
        Libc libc = new Libc();
        int fd = libc.check(libc.socket(AF_UNIX, Libc.SOCK_DGRAM, 0), "make a lock");
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment address = arena.allocate(SOCKADDR_UN_BYTES, 2);
            address.set(ValueLayout.JAVA_SHORT, 0, AF_UNIX);
            address.setString(3, name);
            int result = libc.bind(fd, address.address(), 3 + name.length());
            for (int tries = 0; result == -Errno.EADDRINUSE && tries < TRIES; tries++) {
                LockSupport.parkNanos(PAUSE_NANOS);
                result = libc.bind(fd, address.address(), 3 + name.length());
            }
            if (result < 0) {
                throw libc.failure(result, "take the lock @" + name, "'ss -xap' shows who holds it.");
            }
            task.run();
        } finally {
            libc.close(fd);
        }
    }
}
