package dev.lowtide.live.linux;

/** The system refused something. The message says what and why, and gives the remedy where there is one. */
public final class LinuxException extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final int errno;

    public LinuxException(String message) {
        this(message, 0);
    }

    public LinuxException(String message, int errno) {
        super(message);
        this.errno = errno;
    }

    /** The system's error number, or 0 if no system call failed. */
    public int errno() {
        return errno;
    }
}
