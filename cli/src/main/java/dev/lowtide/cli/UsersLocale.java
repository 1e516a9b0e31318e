package dev.lowtide.cli;

/** Undoes, for a user's own program, the locale that the launcher chose for the JVM (see scripts/jvm.sh). */
final class UsersLocale {
    private UsersLocale() {}

    static ProcessBuilder restore(ProcessBuilder program) {
        String users = System.getProperty("lowtide.users.lc_all");
        if (users != null) {
            program.environment().compute("LC_ALL", (name, ours) -> users.isEmpty() ? null : users);
        }
        return program;
    }
}
