package dev.lowtide;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the modules export to everyone is a promise, so it is listed in the docs and has Javadoc. */
class ExportedApiTest {
    private static final Path ROOT = Path.of(System.getProperty("lowtide.root"));

    static List<String> modules() {
        return List.of("core", "sim", "capture", "live", "cli");
    }

    @Test
    void theDocsListExactlyTheExportedPackages() throws IOException {
        List<String> exported = new ArrayList<>();
        for (String module : modules()) {
            exported.addAll(exports(module));
        }
        assertThat(found("(?m)^\\| `(dev\\.lowtide\\.[\\w.]+)` \\|", ROOT.resolve("docs/embedding.md")))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(exported);
    }

    @ParameterizedTest
    @MethodSource("modules")
    void everythingExportedHasJavadoc(String module) throws IOException {
        for (String name : exports(module)) {
            try (Stream<Path> files = Files.list(ROOT.resolve(module + "/src/main/java/" + name.replace('.', '/')))) {
                assertThat(undocumented(files.filter(Files::isRegularFile).toList()))
                        .isEmpty();
            }
        }
    }

    @Test
    void thatCheckFindsWhatHasNone(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("A.java"), """
                /** Has. */
                public class A {
                    public int field;
                    int hidden;
                    /** Has. */
                    public interface B { void method(); }
                    public enum C { CONSTANT }
                }
                """);
        assertThat(undocumented(List.of(file))).containsExactly(".A.field", ".A.B.method", ".A.C", ".A.C.CONSTANT");
    }

    private static List<String> exports(String module) throws IOException {
        return found("exports ([\\w.]+);", ROOT.resolve(module + "/src/main/java/module-info.java"));
    }

    private static List<String> found(String pattern, Path file) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(file))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static List<String> undocumented(List<Path> sources) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<String> names = new ArrayList<>();
        try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
            JavacTask task = (JavacTask) compiler.getTask(
                    null, files, null, List.of("-proc:none"), null, files.getJavaFileObjectsFromPaths(sources));
            for (CompilationUnitTree unit : task.parse()) {
                for (Tree type : unit.getTypeDecls()) {
                    visit(Trees.instance(task), new TreePath(new TreePath(unit), type), "", names);
                }
            }
        }
        return names;
    }

    private static void visit(Trees trees, TreePath path, String owner, List<String> undocumented) {
        record Declared(CharSequence name, ModifiersTree modifiers) {}
        Declared declared = switch (path.getLeaf()) {
            case ClassTree type -> new Declared(type.getSimpleName(), type.getModifiers());
            case MethodTree method -> new Declared(method.getName(), method.getModifiers());
            case VariableTree field -> new Declared(field.getName(), field.getModifiers());
            default -> null;
        };
        if (declared == null || declared.modifiers().getAnnotations().toString().contains("@Override")) {
            return;
        }
        Set<Modifier> flags = declared.modifiers().getFlags();
        boolean inInterface = path.getParentPath().getLeaf().getKind() == Tree.Kind.INTERFACE;
        if (flags.contains(Modifier.PUBLIC)
                || flags.contains(Modifier.PROTECTED)
                || (inInterface && !flags.contains(Modifier.PRIVATE))) {
            String name = owner + "." + declared.name();
            if (trees.getDocComment(path) == null) {
                undocumented.add(name);
            }
            if (path.getLeaf() instanceof ClassTree type) {
                type.getMembers().forEach(member -> visit(trees, new TreePath(path, member), name, undocumented));
            }
        }
    }
}
