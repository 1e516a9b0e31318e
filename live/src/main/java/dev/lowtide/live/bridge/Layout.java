package dev.lowtide.live.bridge;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.scenario.LinkSpec;
import dev.lowtide.scenario.RateChange;
import dev.lowtide.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * What lies between the two ports.
 *
 * @param scenario its links, and the seed, the warm-up and the domain; its flows are not used
 * @param routes a flow's route, asked once for each flow and direction
 */
public record Layout(Scenario scenario, BiFunction<Direction, FlowKey, Route> routes) {
    /**
     * Every flow crosses the links of one scenario on the way down, and those of the other on the way up, with half
     * of the round trip each way. A link's {@code reverse_rate} and {@code reverse_aqm} apply on the way up.
     */
    public static Layout of(Scenario up, Scenario down) {
        List<LinkSpec> upLinks = named(up, Direction.UP);
        List<LinkSpec> downLinks = named(down, Direction.DOWN);
        long rttNanos = down.get(Scenario.RTT);
        Route upRoute = new Route(upLinks.stream().map(LinkSpec::name).toList().reversed(), rttNanos / 2);
        Route downRoute = new Route(downLinks.stream().map(LinkSpec::name).toList(), rttNanos - rttNanos / 2);
        return new Layout(
                new Scenario(
                        down.settings(),
                        Stream.concat(upLinks.stream(), downLinks.stream()).toList(),
                        List.of(),
                        List.of()),
                (direction, flow) -> direction == Direction.UP ? upRoute : downRoute);
    }

    private static List<LinkSpec> named(Scenario scenario, Direction direction) {
        List<LinkSpec> links = new ArrayList<>();
        for (LinkSpec link : scenario.links()) {
            String name = scenario.links().size() == 1 ? direction.label() : link.name() + "-" + direction.label();
            LinkSpec shaped = direction == Direction.UP ? link.reverse().orElse(link) : link;
            links.add(new LinkSpec(shaped.settings().with(LinkSpec.NAME, name), shaped.trace()));
        }
        return links;
    }

    /** The highest rate that any link starts with or changes to. */
    public double peakBitsPerSecond() {
        return scenario.links().stream()
                .flatMapToDouble(link -> DoubleStream.concat(
                        DoubleStream.of(link.nominalBitsPerSecond()),
                        link.changes().stream().mapToDouble(RateChange::bitsPerSecond)))
                .max()
                .orElseThrow();
    }
}
