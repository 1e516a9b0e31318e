package dev.lowtide.bench.study;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** The command line of scripts/study, which describes it. */
public final class Study {
    private Study() {}

    public static void main(String[] args) throws IOException {
        List<String> rest = Arrays.stream(args).skip(1).toList();
        List<String> controls =
                List.of(System.getProperty("flows", "prague prague-linux").split(" ", -1));
        switch (args.length == 0 ? "" : args[0]) {
            case "testbed" ->
                Testbed.compare(Path.of(rest.get(0)), Integer.parseInt(rest.get(1)), Integer.parseInt(rest.get(2)));
            case "grid" -> rest.forEach(queue -> Grid.run(queue, controls.get(0), "cubic"));
            case "grid-alone" -> rest.forEach(queue -> Grid.run(queue, controls.get(0)));
            case "prague" -> prague(new PragueCases(controls), rest);
            default -> {
                System.err.println("Name a study: testbed, grid, grid-alone or prague. scripts/study says more.");
                System.exit(2);
            }
        }
    }

    private static void prague(PragueCases cases, List<String> groups) throws IOException {
        for (String group : groups.isEmpty() ? List.of("classic", "capacity", "sharing", "bursts") : groups) {
            switch (group) {
                case "classic" -> cases.classic();
                case "capacity" -> cases.capacity();
                case "sharing" -> cases.sharing();
                case "bursts" -> cases.bursts();
                default -> cases.trace(Path.of(group));
            }
        }
    }
}
