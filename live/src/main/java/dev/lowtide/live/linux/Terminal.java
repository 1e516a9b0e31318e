package dev.lowtide.live.linux;

/** The terminal's signals. */
public final class Terminal {
    private static final int SIGINT = 2;
    private static final int SIGQUIT = 3;
    private static final int SIG_IGN = 1;

    private Terminal() {}

    /**
     * If this process is a terminal's foreground job, leaves Ctrl-C and Ctrl-\ to the child that it has just started,
     * as system(3) does. The terminal sends them to both, and an interactive program may well carry on.
     */
    public static void leaveKeysToChild() {
        Libc libc = new Libc();
        if (libc.call(Libc.function("tcgetpgrp"), 0, 0, 0) == libc.call(Libc.function("getpgrp"), 0, 0, 0)) {
            libc.call(Libc.function("signal"), SIGINT, SIG_IGN, 0);
            libc.call(Libc.function("signal"), SIGQUIT, SIG_IGN, 0);
        }
    }
}
