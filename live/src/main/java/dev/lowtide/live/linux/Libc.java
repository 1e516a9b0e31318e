package dev.lowtide.live.linux;

import java.lang.foreign.*;
import java.lang.invoke.MethodHandle;
import java.nio.charset.StandardCharsets;
import java.util.Collections;

/**
 * Calls the C library without allocating. A call returns its result, or the negated {@link Errno} when it fails.
 * Pointers are passed as addresses, so the caller keeps their memory alive. An instance serves one thread at a time.
 *
 * <p>Linux's 64-bit calling conventions pass the first six integers or pointers in registers, whatever their width
 * and whether or not the function is variadic. So one stub serves every function, and is linked and compiled once.
 */
@SuppressWarnings("restricted")
public final class Libc {
    public static final int O_RDWR = 2;
    /** Also SOCK_NONBLOCK and EFD_NONBLOCK. */
    public static final int O_NONBLOCK = 0x800;
    /** Also SOCK_CLOEXEC and EFD_CLOEXEC. */
    public static final int O_CLOEXEC = 0x80000;

    public static final int AF_INET = 2;
    public static final int AF_INET6 = 10;
    public static final int SOCK_DGRAM = 2;
    public static final int SOL_SOCKET = 1;

    private static final String NEEDS_PRIVILEGE =
            "Run it as root, or without root in namespaces of your own: unshare -Urn lowtide ...";
    private static final int PR_SET_TIMERSLACK = 29;

    private final MemorySegment callState;
    private final MemorySegment option = Arena.ofAuto().allocate(8, 8);

    /** Linked on first use, so that another system gets a message and not a linkage error. */
    private static final class Linked {
        static final MethodHandle STUB = Linker.nativeLinker()
                .downcallHandle(
                        FunctionDescriptor.of(
                                ValueLayout.JAVA_LONG,
                                Collections.nCopies(6, ValueLayout.JAVA_LONG).toArray(MemoryLayout[]::new)),
                        Linker.Option.captureCallState("errno"),
                        Linker.Option.firstVariadicArg(1));
        static final long ERRNO_OFFSET =
                Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));
        static final MemorySegment OPEN = function("open");
        static final MemorySegment CLOSE = function("close");
        static final MemorySegment READ = function("read");
        static final MemorySegment WRITE = function("write");
        static final MemorySegment PPOLL = function("ppoll");
        static final MemorySegment IOCTL = function("ioctl");
        static final MemorySegment SOCKET = function("socket");
        static final MemorySegment BIND = function("bind");
        static final MemorySegment SETSOCKOPT = function("setsockopt");
        static final MemorySegment GETSOCKOPT = function("getsockopt");

        private Linked() {}
    }

    public Libc() {
        if (!"Linux".equals(System.getProperty("os.name")) || ValueLayout.ADDRESS.byteSize() != Long.BYTES) {
            throw new LinuxException("Real packets need 64-bit Linux. Use a Linux machine or virtual machine; "
                    + "sim, sweep and inspect run anywhere.");
        }
        callState = Arena.ofAuto().allocate(Linker.Option.captureStateLayout());
    }

    /** Finds a function for {@link #call}. Keep the result: the search allocates. */
    static MemorySegment function(String name) {
        return Linker.nativeLinker().defaultLookup().findOrThrow(name);
    }

    /**
     * Calls a function that takes up to six integers or pointers and returns an int, or a size that fits one.
     * Arguments that it does not take are 0.
     */
    int call(MemorySegment function, long a, long b, long c, long d, long e, long f) {
        int result = (int) invoke(function, a, b, c, d, e, f);
        return result == -1 ? -callState.get(ValueLayout.JAVA_INT, Linked.ERRNO_OFFSET) : result;
    }

    int call(MemorySegment function, long a, long b, long c) {
        return call(function, a, b, c, 0, 0, 0);
    }

    private long invoke(MemorySegment function, long a, long b, long c, long d, long e, long f) {
        try {
            return (long) Linked.STUB.invokeExact(function, callState, a, b, c, d, e, f);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public int open(String path, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            return call(Linked.OPEN, arena.allocateFrom(path).address(), flags | O_CLOEXEC, 0);
        }
    }

    public int close(int fd) {
        return call(Linked.CLOSE, fd, 0, 0);
    }

    public int read(int fd, long address, int bytes) {
        return call(Linked.READ, fd, address, bytes);
    }

    public int write(int fd, long address, int bytes) {
        return call(Linked.WRITE, fd, address, bytes);
    }

    /** {@link Poller} is the convenient form. */
    int ppoll(long pollFds, int count, long timespec) {
        return call(Linked.PPOLL, pollFds, count, timespec);
    }

    public int ioctl(int fd, long request, long argument) {
        return call(Linked.IOCTL, fd, request, argument);
    }

    public int socket(int family, int type, int protocol) {
        return call(Linked.SOCKET, family, type | O_CLOEXEC, protocol);
    }

    public int bind(int fd, long address, int bytes) {
        return call(Linked.BIND, fd, address, bytes);
    }

    public int setsockopt(int fd, int level, int name, long address, int bytes) {
        return call(Linked.SETSOCKOPT, fd, level, name, address, bytes, 0);
    }

    /** Sets an option whose value is an int. */
    public int setsockopt(int fd, int level, int name, int value) {
        option.set(ValueLayout.JAVA_INT, 0, value);
        return setsockopt(fd, level, name, option.address(), Integer.BYTES);
    }

    public int getsockopt(int fd, int level, int name, long address, int bytes) {
        option.set(ValueLayout.JAVA_INT, 0, bytes);
        return call(Linked.GETSOCKOPT, fd, level, name, address, option.address(), 0);
    }

    /** Lets the calling thread's timers fire on time: by default Linux may delay each by 50 µs. */
    public void sharpenTimers() {
        call(function("prctl"), PR_SET_TIMERSLACK, 1, 0);
    }

    /**
     * Returns a call's result, or throws if it is an error.
     *
     * @param action what was tried, to follow "Cannot", as in "open a packet socket"
     */
    public int check(int result, String action) {
        if (result >= 0) {
            return result;
        }
        throw failure(result, action, result == -Errno.EPERM || result == -Errno.EACCES ? NEEDS_PRIVILEGE : "");
    }

    /** The exception for a failed call, with a remedy that the caller knows (a sentence, or empty). */
    public LinuxException failure(int result, String action, String remedy) {
        long text = invoke(function("strerror"), -result, 0, 0, 0, 0, 0);
        String cause =
                MemorySegment.ofAddress(text).reinterpret(Integer.MAX_VALUE).getString(0, StandardCharsets.UTF_8);
        return new LinuxException(("Cannot " + action + ": " + cause + ". " + remedy).strip(), -result);
    }
}
