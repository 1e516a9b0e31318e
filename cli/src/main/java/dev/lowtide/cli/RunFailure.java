package dev.lowtide.cli;

/** Something went wrong while running, and the message says what. It ends the command with status 1. */
public final class RunFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public RunFailure(String message) {
        super(message);
    }
}
