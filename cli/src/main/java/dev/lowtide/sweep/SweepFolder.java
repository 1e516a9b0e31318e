package dev.lowtide.sweep;

import dev.lowtide.output.Json;
import dev.lowtide.output.OutputFile;
import dev.lowtide.output.ResultJson;
import dev.lowtide.output.Shell;
import dev.lowtide.param.BadInputException;
import dev.lowtide.result.Finding;
import dev.lowtide.result.RunResult;
import dev.lowtide.scenario.Scenario;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A sweep on disk, as docs/sweeps.md lays it out. Every file appears whole or not at all, and a run's file has the same
 * bytes whoever writes it, so any number of processes may share a folder without locks.
 */
public final class SweepFolder {
    public static final String RESULTS = "results.csv";
    public static final String REPORT = "report.html";

    private static final String MANIFEST = "sweep.json";
    private static final String RUNS = "runs";
    private static final String FAILED = "failed";
    private static final JsonMapper JSON = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private final Path path;
    private final Manifest manifest;
    private final Instant opened = Instant.now();

    private SweepFolder(Path path, Manifest manifest) {
        this.path = path;
        this.manifest = manifest;
    }

    /** Begins a sweep in a folder, or goes on with the same one. Any other folder of results is refused, untouched. */
    public static SweepFolder claim(Path path, Manifest wanted) {
        // Looked for before the manifest, which another shard writes before any of these.
        Optional<String> taken = Stream.of(RESULTS, REPORT, RUNS, FAILED, Slurm.FOLDER)
                .filter(name -> Files.exists(path.resolve(name), LinkOption.NOFOLLOW_LINKS))
                .findFirst();
        if (!Files.exists(path.resolve(MANIFEST))) {
            if (taken.isPresent()) {
                throw refusal(path, "it has a '" + taken.get() + "' that belongs to no sweep; choose another folder");
            }
            createFolder(path, path);
            OutputFile.checked("--out", path.resolve(MANIFEST)).writeIfAbsent(wanted.toJson()::write);
        }
        Manifest found = read(path);
        if (!found.isSameSweep(wanted)) {
            throw refusal(
                    path,
                    "it holds a different sweep, with "
                            + (found.grid().equals(wanted.grid())
                                    ? "another scenario"
                                    : "other keys, values or repeats")
                            + ", from: " + Shell.command(found.command())
                            + ". Choose another folder, or remove this one");
        }
        return new SweepFolder(path, found).checked();
    }

    /** The sweep that a folder already holds. */
    public static SweepFolder open(Path path) {
        if (!Files.exists(path.resolve(MANIFEST))) {
            throw refusal(path, "there is no " + MANIFEST + " in it; name the folder of a sweep");
        }
        return new SweepFolder(path, read(path)).checked();
    }

    public Path path() {
        return path;
    }

    public Manifest manifest() {
        return manifest;
    }

    /** {@link #RESULTS} or {@link #REPORT}. */
    public OutputFile file(String name) {
        return OutputFile.checked("--out", path.resolve(name));
    }

    public boolean isDone(int run) {
        return outcome(run) instanceof Outcome.Done;
    }

    /** Whether every run has left a file, without reading any. */
    public boolean isAttempted() {
        return IntStream.range(0, manifest.grid().runs())
                .allMatch(run -> Files.exists(runFile(run)) || Files.exists(failureFile(run)));
    }

    public Outcome outcome(int run) {
        try (InputStream in = Files.newInputStream(runFile(run));
                JsonParser parser = JSON.createParser(in)) {
            JsonNode file = readParts(parser);
            JsonNode row = file.path("sweep");
            if (row.path("fingerprint").asString("").equals(manifest.fingerprint())
                    && row.path("run").asInt(0) == run + 1) {
                Map<String, Double> figures = new LinkedHashMap<>();
                row.required("figures").forEachEntry((name, value) -> figures.put(name, value.doubleValue()));
                Map<String, Finding> findings = new LinkedHashMap<>();
                for (JsonNode finding : file.required("findings")) {
                    findings.computeIfAbsent(
                            finding.required("code").stringValue(),
                            code -> new Finding(
                                    code, finding.required("message").stringValue()));
                }
                return new Outcome.Done(
                        row.required("seed").longValue(),
                        Manifest.texts(row.required("flows")),
                        figures,
                        List.copyOf(findings.values()));
            }
            return withoutResult(run);
        } catch (IOException | JacksonException absentOrDamaged) {
            return withoutResult(run);
        }
    }

    void save(int run, RunResult result) throws IOException {
        Grid grid = manifest.grid();
        Json values = new Json();
        List<String> chosen = grid.values(run / grid.repeat());
        IntStream.range(0, chosen.size()).forEach(key -> values.put(grid.names().get(key), chosen.get(key)));
        Json row = new Json()
                .put("fingerprint", manifest.fingerprint())
                .put("run", run + 1)
                .put("values", values)
                .put("repeat", run % grid.repeat() + 1)
                .put("seed", result.scenario().get(Scenario.SEED))
                .put("flows", RunFigures.flowNames(result))
                .put("figures", RunFigures.of(result));
        OutputFile.checked("--out", runFile(run)).write(ResultJson.of(result).put("sweep", row)::write);
        Files.deleteIfExists(failureFile(run));
    }

    void saveFailure(int run, String cause) throws IOException {
        Files.createDirectories(path.resolve(FAILED));
        OutputFile.checked("--out", failureFile(run)).write(out -> out.write(cause + "\n"));
    }

    /** Removes what killed processes left half-written. Call it only when no run is left to do. */
    public void tidy() throws IOException {
        for (Path folder : List.of(path, path.resolve(RUNS))) {
            try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, OutputFile.DRAFTS)) {
                for (Path draft : drafts) {
                    if (draft.toFile().lastModified() < opened.minusMillis(200).toEpochMilli()) {
                        Files.deleteIfExists(draft);
                    }
                }
            }
        }
    }

    private SweepFolder checked() {
        createFolder(path, path.resolve(RUNS));
        Stream.of(RESULTS, REPORT, RUNS + "/0.json").forEach(this::file);
        return this;
    }

    private Outcome withoutResult(int run) {
        try {
            return new Outcome.Failed(Files.readString(failureFile(run)).strip());
        } catch (IOException absent) {
            return new Outcome.Missing();
        }
    }

    /** Reads to the end, so that a file cut short is noticed, but keeps only what a row needs. */
    private static JsonNode readParts(JsonParser parser) {
        ObjectNode parts = JSON.createObjectNode();
        if (parser.nextToken() == JsonToken.START_OBJECT) {
            for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                parser.nextToken();
                if (name.equals("sweep") || name.equals("findings")) {
                    parts.set(name, JSON.readTree(parser));
                } else {
                    parser.skipChildren();
                }
            }
        }
        return parts;
    }

    private Path runFile(int run) {
        return path.resolve(RUNS).resolve(String.format(Locale.ROOT, "%06d.json", run + 1));
    }

    private Path failureFile(int run) {
        return path.resolve(FAILED).resolve(String.format(Locale.ROOT, "%06d.txt", run + 1));
    }

    private static Manifest read(Path folder) {
        Path file = folder.resolve(MANIFEST);
        try {
            return Manifest.of(JSON.readTree(file));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        } catch (JacksonException e) {
            throw new BadInputException(
                            "it is unreadable, damaged, or not lowtide's; restore it, or choose another folder")
                    .at(file.toString());
        }
    }

    private static void createFolder(Path out, Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
        } catch (FileAlreadyExistsException e) {
            throw refusal(out, e.getFile() + " is a file, not a folder; choose another path");
        } catch (IOException e) {
            throw refusal(out, "cannot make the folder: " + OutputFile.reason(e) + "; choose another path");
        }
    }

    private static BadInputException refusal(Path path, String message) {
        return new BadInputException(message).at("--out " + path);
    }
}
