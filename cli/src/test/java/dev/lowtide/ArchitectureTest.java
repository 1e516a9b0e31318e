package dev.lowtide;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import dev.lowtide.packet.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The arrows between the modules, and what keeps the core free of any driver. */
class ArchitectureTest {
    private static final Path ROOT = Path.of(System.getProperty("lowtide.root"));
    private static final JavaClasses PRODUCT = new ClassFileImporter().importPackages("dev.lowtide");

    private static final Pattern CLOCKS_THREADS_AND_IO = Pattern.compile(String.join(
            "|",
            "java\\.lang\\.System\\.(?!arraycopy).*",
            "java\\.lang\\.(Thread\\w*|Runtime|Process\\w*|foreign)\\..*",
            "java\\.lang\\.Object\\.(wait|notify).*",
            "java\\.lang\\.(Strict)?Math\\.random",
            "java\\.time\\.(?!Duration).*",
            "java\\.util\\.(concurrent(?!\\.TimeUnit\\.(to|[A-Z]))|logging|Timer|Date|Calendar|Random)\\..*",
            "java\\.util\\..*\\.parallel(Stream)?",
            "java\\.(io|net|nio\\.(file|channels))\\..*"));

    @ParameterizedTest
    @CsvSource({"core, sim capture live cli", "sim, capture live cli", "capture, sim live cli", "live, capture cli"})
    void arrowsPointOneWay(String module, String forbidden) {
        for (String other : forbidden.split(" ", -1)) {
            noClasses().that(in(module)).should().dependOnClassesThat(in(other)).check(PRODUCT);
        }
    }

    @Test
    void coreDependsOnNoLibrary() {
        noClasses()
                .that(in("core"))
                .should()
                .dependOnClassesThat()
                .resideOutsideOfPackages("dev.lowtide..", "java..", "org.jspecify..")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"core", "sim"})
    void hasNoClocksThreadsOrIo(String module) {
        isPure(in(module)).check(PRODUCT);
    }

    @Test
    void thatRuleCatchesEachOfThem() {
        assertThatThrownBy(() -> isPure(DescribedPredicate.alwaysTrue())
                        .check(new ClassFileImporter().importClasses(Impure.class)))
                .hasMessageContainingAll("System.nanoTime", "Thread.startVirtualThread", "Files.delete", "System.out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"core", "sim"})
    void hasNoStaticVariables(String module) {
        fields().that()
                .areStatic()
                .and()
                .areDeclaredInClassesThat(in(module))
                .should()
                .beFinal()
                .check(PRODUCT);
    }

    private static ArchRule isPure(DescribedPredicate<? super JavaClass> classes) {
        return noClasses()
                .that(classes)
                .and()
                .doNotBelongToAnyOf(Address.class) // has the JDK read IPv6 literals, which needs no look-up
                .should()
                .accessTargetWhere(DescribedPredicate.<JavaAccess<?>>describe(
                        "a clock, a thread or I/O",
                        access -> CLOCKS_THREADS_AND_IO
                                .matcher(access.getTargetOwner().getName() + "." + access.getName())
                                .matches()));
    }

    /** The classes whose sources are in a module. */
    private static DescribedPredicate<JavaClass> in(String module) {
        Path sources = ROOT.resolve(module + "/src/main/java");
        Map<String, Boolean> known = new HashMap<>();
        return DescribedPredicate.describe(
                "are in " + module,
                type -> known.computeIfAbsent(
                        type.getName().split("\\$", 2)[0],
                        name -> Files.exists(sources.resolve(name.replace('.', '/') + ".java"))));
    }

    static final class Impure {
        void run(Path file) throws IOException {
            System.out.println(System.nanoTime());
            Thread.startVirtualThread(() -> {});
            Files.delete(file);
        }
    }
}
