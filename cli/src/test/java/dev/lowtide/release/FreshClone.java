package dev.lowtide.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * A clone of the working tree from a local git URL, in a folder with a space and an accent, built once for all tests.
 * Its Maven has a repository of its own, so that the user's never gets a lowtide jar from a test.
 */
final class FreshClone implements AutoCloseable {
    /** Has the clone in {@code $clone}, its origin in {@code $origin}, and this JDK in {@code $jdk25}. */
    final Bash bash;

    /** Of {@code lowtide sim --json} in the C locale from another folder, before anything was built. */
    final Bash.Outcome firstRun;

    /** Of installing the library modules in {@code $repository}. */
    final Bash.Outcome install;

    /** Gives a test's constructor the one clone. */
    static final class Shared implements ParameterResolver {
        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
            return parameter.getParameter().getType() == FreshClone.class;
        }

        @Override
        public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
            return context.getRoot()
                    .getStore(ExtensionContext.Namespace.GLOBAL)
                    .getOrComputeIfAbsent(FreshClone.class, unused -> new FreshClone(), FreshClone.class);
        }
    }

    private FreshClone() {
        Path folder;
        try {
            folder = Files.createTempDirectory("lowtide-clone");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String usersRepository =
                System.getProperty("lowtide.maven.repository", System.getProperty("user.home") + "/.m2/repository");
        bash = new Bash(folder).with("""
                base=%s root=%s users_repository=%s jdk25=%s
                clone="$base/my clône" origin=$base/origin repository=$base/repository
                export MAVEN_OPTS="$MAVEN_OPTS -Dmaven.repo.local=$repository"
                export GIT_CONFIG_GLOBAL=/dev/null GIT_{AUTHOR,COMMITTER}_{NAME,EMAIL}=test
                unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
                """.formatted(
                        Bash.quoted(folder),
                        Bash.quoted(Bash.ROOT),
                        Bash.quoted(usersRepository),
                        Bash.quoted(System.getProperty("java.home"))));
        bash.output("""
                mkdir -p "$origin" "$repository/dev"
                tar -c -C "$root" --exclude=.git --exclude=target . | tar -x --no-same-owner -C "$origin"
                git -C "$origin" init -q
                git -C "$origin" add -A
                git -C "$origin" commit -qm 'The working tree'
                git clone -q "file://$origin" "$clone"
                # Downloads are shared with the user's repository; dev/lowtide is not.
                find "$users_repository/" -mindepth 1 -maxdepth 1 ! -name dev -exec ln -st "$repository" {} +
                """);
        CompletableFuture<Bash.Outcome> installing = CompletableFuture.supplyAsync(
                () -> bash.run(
                        "cd \"$origin\"; JAVA_HOME=$jdk25 mvn -B -q -Dmaven.test.skip --projects capture,live --also-make install"));
        firstRun = bash.run("unset JAVA_HOME; LC_ALL=C LOWTIDE_JDK_DIRS=${jdk25%/*} \"$clone/lowtide\" sim --json");
        install = installing.join();
    }

    /** The same shell, in a new empty folder. */
    Bash elsewhere() {
        return bash.in(Path.of(bash.output("mktemp -d \"$base/work.XXXXXX\"").strip()));
    }

    @Override
    public void close() {
        bash.output("rm -rf \"$base\"");
    }
}
