package dev.lowtide.live.linux;

import java.lang.foreign.*;

/** Waits, to the nanosecond, until one of a fixed set of descriptors can be read. One thread waits; any may wake it. */
public final class Poller implements AutoCloseable {
    private static final short POLLIN = 1;
    private static final int POLLFD_BYTES = 8;
    private static final int EVENTS = 4;
    private static final int RETURNED_EVENTS = 6;
    private static final long NANOS_PER_SECOND = 1_000_000_000;

    private final Libc libc = new Libc();
    private final Libc wakerLibc = new Libc();
    private final MemorySegment pollFds;
    private final MemorySegment timespec = Arena.ofAuto().allocate(16, 8);
    private final MemorySegment drained = Arena.ofAuto().allocate(8, 8);
    private final MemorySegment one = Arena.ofAuto().allocateFrom(ValueLayout.JAVA_LONG, 1);
    private final int count;
    private final int wakeFd;
    private boolean closed;

    public Poller(int... fds) {
        count = fds.length;
        wakeFd = libc.check(
                libc.call(Libc.function("eventfd"), 0, Libc.O_NONBLOCK | Libc.O_CLOEXEC, 0), "make an eventfd");
        pollFds = Arena.ofAuto().allocate((count + 1L) * POLLFD_BYTES, 8);
        for (int i = 0; i <= count; i++) {
            pollFds.set(ValueLayout.JAVA_INT, (long) i * POLLFD_BYTES, i < count ? fds[i] : wakeFd);
            pollFds.set(ValueLayout.JAVA_SHORT, (long) i * POLLFD_BYTES + EVENTS, POLLIN);
        }
    }

    /** Returns when a descriptor is ready, on {@link #wake}, on a signal, or after the timeout (at once if it is 0 or less). */
    public void await(long timeoutNanos) {
        long nanos = Math.max(0, timeoutNanos);
        timespec.set(ValueLayout.JAVA_LONG, 0, nanos / NANOS_PER_SECOND);
        timespec.set(ValueLayout.JAVA_LONG, 8, nanos % NANOS_PER_SECOND);
        int result = libc.ppoll(pollFds.address(), count + 1, timespec.address());
        if (result != -Errno.EINTR) {
            libc.check(result, "wait for packets");
        }
        if (isReady(count)) {
            libc.read(wakeFd, drained.address(), Long.BYTES);
        }
    }

    /** Whether the last wait found data or an error on the descriptor at this place in the constructor's list. */
    public boolean isReady(int index) {
        return pollFds.get(ValueLayout.JAVA_SHORT, (long) index * POLLFD_BYTES + RETURNED_EVENTS) != 0;
    }

    /** Ends the current wait, or else the next one. */
    public synchronized void wake() {
        if (!closed) {
            wakerLibc.write(wakeFd, one.address(), Long.BYTES);
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            wakerLibc.close(wakeFd);
        }
    }
}
