package dev.lowtide.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lowtide.cli.Commands;
import dev.lowtide.config.ScenarioDraft;
import dev.lowtide.config.ScenarioFile;
import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Every command in README.md and docs/*.md, by the convention in CONTRIBUTING.md. */
@ExtendWith(FreshClone.Shared.class)
class DocumentedCommandsTest {
    /** {@link LibraryTest} runs these, in Maven projects. */
    private static final Set<String> RUN_ELSEWHERE = Set.of("docs/embedding.md", "CONTRIBUTING.md");

    /** Commands on real packets mostly wait, so more pages than cores can run at once. */
    private static final int PAGES_AT_ONCE = 3;

    private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\";|&<>()])+|[;|&<>()]");
    private static final Pattern LINK = Pattern.compile("]\\((?!\\w+:)([^)#\\s]*)(?:#([^)\\s]+))?\\)");

    static List<String> pages() throws IOException {
        try (Stream<Path> top = Files.list(Bash.ROOT);
                Stream<Path> docs = Files.list(Bash.ROOT.resolve("docs"))) {
            return Stream.concat(top, docs)
                    .map(file -> Bash.ROOT.relativize(file).toString())
                    .filter(name -> name.endsWith(".md"))
                    .sorted()
                    .toList();
        }
    }

    @TestFactory
    List<DynamicTest> shBlocksRunOnAFreshClone(FreshClone clone) throws IOException {
        List<DynamicTest> tests = new ArrayList<>();
        try (ExecutorService pool = Executors.newFixedThreadPool(PAGES_AT_ONCE)) {
            for (String page : pages()) {
                List<Block> blocks = Block.of(page);
                if (!RUN_ELSEWHERE.contains(page)
                        && blocks.stream().anyMatch(block -> block.language().equals("sh"))) {
                    Bash bash = clone.elsewhere();
                    CompletableFuture<Void> run = CompletableFuture.runAsync(() -> perform(blocks, bash), pool);
                    tests.add(DynamicTest.dynamicTest(page, () -> {
                        if (run.state() == Future.State.FAILED) {
                            throw run.exceptionNow();
                        }
                    }));
                }
            }
        }
        assertThat(tests).isNotEmpty();
        return tests;
    }

    private static void perform(List<Block> blocks, Bash bash) {
        bash.output("ln -s \"$clone/lowtide\" .");
        Bash reader = bash.with("export JAVA_HOME=$jdk25 PATH=$clone:$PATH");
        try {
            for (Block block : blocks) {
                block.perform(reader);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void theOtherBlocksParse(String page, @TempDir Path folder) throws IOException {
        for (Block block : Block.of(page)) {
            assertThatCode(() -> check(block, folder))
                    .as("%s:%d", page, block.line())
                    .doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "```console\n$ sudo ./lowtide link a b \\\n --rtt 5ms --no-such-flag # why\n```",
                "```console\n$ true | lowtide simulate\n```",
                "```console\n$ scripts/no-such-script\n```",
                "```console\nlowtide sim\n```",
                "```bash\n./lowtide sim\n```",
                "1. Then:\n\n   ```\n   lowtide sim\n   ```",
                "```toml\n[[link]]\nspeed = \"1Mbit\"\n```"
            })
    void aWrongBlockIsCaught(String markdown, @TempDir Path folder) {
        Block block = Block.parse(markdown).getFirst();
        assertThatThrownBy(() -> check(block, folder))
                .isInstanceOfAny(AssertionError.class, CommandLine.ParameterException.class, BadInputException.class);
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadSomewhere(String page) throws IOException {
        Path file = Bash.ROOT.resolve(page);
        for (MatchResult link : LINK.matcher(Files.readString(file)).results().toList()) {
            Path target = link.group(1).isEmpty() ? file : file.resolveSibling(link.group(1));
            assertThat(target).as("%s links to it", page).exists();
            if (link.group(2) != null) {
                assertThat(Files.readAllLines(target).stream()
                                .filter(line -> line.matches("#+ .*"))
                                .map(line -> line.replaceAll("^#+ |[^\\w -]", "")
                                        .replace(' ', '-')
                                        .toLowerCase(Locale.ROOT)))
                        .as("%s links to a heading of %s", page, target)
                        .contains(link.group(2));
            }
        }
    }

    private static void check(Block block, Path folder) throws IOException {
        String text = block.text().replace("\\\n", " ");
        if (block.language().equals("console")) {
            assertThat(text).startsWith("$ ");
            text.lines().filter(line -> line.startsWith("$ ")).forEach(DocumentedCommandsTest::parse);
        } else if (!block.language().equals("sh")) {
            assertThat(text)
                    .as("commands belong in an sh or a console block")
                    .doesNotContainPattern("(?m)^(\\$ |sudo )*((\\./)?lowtide [a-z]|scripts/)");
        }
        if (block.language().equals("toml") && (text.contains("[[link]]") || text.contains("[[flow]]"))) {
            ScenarioDraft draft = new ScenarioDraft(warning -> {});
            ScenarioFile.read(text, "the block", folder, draft);
            draft.resolve();
        }
    }

    /** Parses each lowtide command in a line of shell. */
    private static void parse(String line) {
        List<String> words = WORD.matcher(line.replaceAll("\\d>", ">"))
                .results()
                .map(MatchResult::group)
                .takeWhile(word -> !word.startsWith("#"))
                .toList();
        for (int at = 0; at < words.size(); at++) {
            if (words.get(at).startsWith("scripts/")) {
                assertThat(Bash.ROOT.resolve(words.get(at))).isExecutable();
            } else if (words.get(at).matches("(\\./|.*/bin/)?lowtide")) {
                Commands.completeParser()
                        .parseArgs(words.stream()
                                .skip(at + 1L)
                                .takeWhile(word -> !word.matches("[;|&<>()]"))
                                .map(word -> word.replaceAll("'([^']*)'|\"([^\"]*)\"", "$1$2"))
                                .toArray(String[]::new));
            }
        }
    }
}
