package dev.lowtide.live.linux;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** Asks Linux to wake the calling thread on time. What the kernel or the user's rights do not allow is left out. */
public final class Scheduling {
    private static final int SCHED_FIFO = 1;
    private static final int SCHED_RESET_ON_FORK = 0x40000000;
    /** Behind the kernel's threads, but ahead of a program under "chrt 1", which may spin while it awaits a packet. */
    private static final int REAL_TIME_PRIORITY = 2;

    private static final int NICE = -15;
    /** The shortest that Linux accepts. Since 6.12, a thread with a shorter slice preempts others when it wakes. */
    private static final long SLICE_NANOS = 100_000;

    private static final int SCHED_ATTR_BYTES = 48;

    private Scheduling() {}

    /** For a thread that sleeps whenever it has no work: it may get real-time priority. */
    public static void favourThisThread() {
        Libc libc = new Libc();
        libc.sharpenTimers();
        try (Arena arena = Arena.ofConfined()) {
            long priority =
                    arena.allocateFrom(ValueLayout.JAVA_INT, REAL_TIME_PRIORITY).address();
            // A nice value counts only within one session or control group, so it is the second choice.
            if (libc.call(Libc.function("sched_setscheduler"), 0, SCHED_FIFO | SCHED_RESET_ON_FORK, priority) < 0) {
                libc.call(Libc.function("setpriority"), 0, 0, NICE);
                shortenSlice(libc, arena.allocate(SCHED_ATTR_BYTES, 8));
            }
        }
    }

    private static void shortenSlice(Libc libc, MemorySegment attributes) {
        // Few C libraries wrap sched_setattr, and sched_getattr has the next number.
        int number = switch (System.getProperty("os.arch", "")) {
            case "amd64" -> 314;
            case "aarch64", "riscv64" -> 274;
            default -> 0;
        };
        MemorySegment syscall = Libc.function("syscall");
        if (number != 0
                && libc.call(syscall, number + 1, 0, attributes.address(), SCHED_ATTR_BYTES, 0, 0) == 0
                && attributes.get(ValueLayout.JAVA_INT, 4) == 0) { // the ordinary policy
            attributes.set(ValueLayout.JAVA_LONG, 24, SLICE_NANOS);
            libc.call(syscall, number, 0, attributes.address());
        }
    }
}
