package dev.lowtide.live.linux;

import java.lang.foreign.*;

/** Asks Linux to wake the calling thread on time. What the kernel or the user's rights do not allow is left out. */
public final class Scheduling {
    private static final int NICE = -15;
    /** The shortest that Linux accepts. Since 6.12, a thread with a shorter slice preempts others when it wakes. */
    private static final long SLICE_NANOS = 100_000;

    private static final int SCHED_ATTR_BYTES = 48;

    private Scheduling() {}

    public static void favourThisThread() {
        Libc libc = new Libc();
        libc.sharpenTimers();
        libc.call(Libc.function("setpriority"), 0, 0, NICE);
        // Few C libraries wrap sched_setattr.
        int number = switch (System.getProperty("os.arch", "")) {
            case "amd64" -> 314;
            case "aarch64", "riscv64" -> 274;
            default -> 0;
        };
        if (number != 0) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment attributes = arena.allocate(SCHED_ATTR_BYTES, 8);
                if (libc.call(Libc.function("syscall"), number + 1, 0, attributes.address(), SCHED_ATTR_BYTES, 0, 0)
                                == 0
                        && attributes.get(ValueLayout.JAVA_INT, 4) == 0) { // sched_getattr found the ordinary policy
                    attributes.set(ValueLayout.JAVA_LONG, 24, SLICE_NANOS);
                    libc.call(Libc.function("syscall"), number, 0, attributes.address());
                }
            }
        }
    }
}
