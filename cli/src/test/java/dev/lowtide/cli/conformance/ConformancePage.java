package dev.lowtide.cli.conformance;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Joins the lists of requirements in docs/conformance/ to the tests that are tagged with their ids. */
final class ConformancePage {
    static final String PAGE = "docs/conformance.md";

    /** An id has colons, which sets it apart from any other tag. */
    private static final Pattern TAG = Pattern.compile("(?m)^\\s*@(?:[\\w.]+\\.)?Tag\\(\"([^\"]*:[^\"]*)\"\\)");

    private static final Pattern DECLARATION =
            Pattern.compile("(?m)^\\s*(?:(?:public|static|final)\\s+)*(?:void|boolean|(class))\\s+(\\w+)");

    private record Requirement(String id, String level, String text, String reason) {}

    private record Document(String title, List<Requirement> requirements) {}

    private final Path root;
    private final List<Document> documents = new ArrayList<>();
    private final Map<String, Set<String>> testsById = new HashMap<>();

    ConformancePage(Path root) throws IOException {
        this.root = root;
        for (Path list : filesUnder(root.resolve("docs/conformance"), ".txt")) {
            readList(list);
        }
        try (Stream<Path> modules = Files.list(root)) {
            for (Path tests : modules.map(module -> module.resolve("src/test/java"))
                    .filter(Files::isDirectory)
                    .toList()) {
                for (Path source : filesUnder(tests, ".java")) {
                    readTags(source);
                }
            }
        }
    }

    /** Rewrites the page of the project in the working directory. */
    public static void main(String[] arguments) throws IOException {
        Path root = Path.of("").toAbsolutePath();
        Files.writeString(root.resolve(PAGE), new ConformancePage(root).markdown());
    }

    String markdown() {
        StringBuilder page = new StringBuilder("""
                # Conformance

                Each requirement of the defining documents, with the tests that show it or the reason that it does not apply.
                A row with neither is **open**.

                `scripts/conformance` writes this page from the lists in [conformance/](conformance/) and the `@Tag("id")` on each
                test. A line of a list is `id | level | requirement`, then `| reason` where it does not apply.

                | Document | Tested | Does not apply | Open |
                |---|--:|--:|--:|
                """);
        for (Document document : documents) {
            List<Requirement> untested = document.requirements().stream()
                    .filter(row -> testsById.get(row.id()).isEmpty())
                    .toList();
            long open = untested.stream().filter(row -> row.reason().isEmpty()).count();
            page.append(row(
                    document.title(), document.requirements().size() - untested.size(), untested.size() - open, open));
        }
        for (Document document : documents) {
            page.append("\n## ")
                    .append(document.title())
                    .append("\n\n| Id | Level | Requirement | Shown by |\n|---|---|---|---|\n");
            for (Requirement requirement : document.requirements()) {
                page.append(row(
                        "`" + requirement.id() + "`", requirement.level(), requirement.text(), evidence(requirement)));
            }
        }
        return page.toString();
    }

    private String evidence(Requirement requirement) {
        Set<String> tests = testsById.get(requirement.id());
        if (!tests.isEmpty()) {
            return String.join("<br>", tests);
        }
        return requirement.reason().isEmpty() ? "**open**" : "Does not apply. " + requirement.reason();
    }

    private static String row(Object... cells) {
        return Stream.of(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    private void readList(Path list) throws IOException {
        List<String> lines = Files.readAllLines(list);
        List<Requirement> requirements = new ArrayList<>();
        for (String line : lines) {
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            }
            String[] cells = line.strip().split("\\s*\\|\\s*", -1);
            if (cells.length < 3 || cells.length > 4) {
                throw new IllegalStateException(list + ": write 'id | level | requirement [| reason]', not: " + line);
            }
            if (testsById.put(cells[0], new TreeSet<>()) != null) {
                throw new IllegalStateException(list + ": " + cells[0] + " is listed twice");
            }
            requirements.add(new Requirement(cells[0], cells[1], cells[2], cells.length == 4 ? cells[3] : ""));
        }
        String title = lines.stream()
                .filter(line -> line.startsWith("#"))
                .findFirst()
                .map(line -> line.substring(1).strip())
                .orElse(list.getFileName().toString());
        documents.add(new Document(title, requirements));
    }

    private void readTags(Path source) throws IOException {
        String text = Files.readString(source);
        String path = root.relativize(source).toString().replace('\\', '/');
        String className = source.getFileName().toString().replace(".java", "");
        for (Matcher tag = TAG.matcher(text); tag.find(); ) {
            Set<String> tests = testsById.get(tag.group(1));
            if (tests == null) {
                throw new IllegalStateException(path + ": no list in docs/conformance/ has the id " + tag.group(1));
            }
            Matcher declaration = DECLARATION.matcher(text);
            boolean onMethod = declaration.find(tag.end()) && declaration.group(1) == null;
            tests.add("[" + className + "](../" + path + ")" + (onMethod ? " " + declaration.group(2) : ""));
        }
    }

    private static List<Path> filesUnder(Path folder, String suffix) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
        }
    }
}
