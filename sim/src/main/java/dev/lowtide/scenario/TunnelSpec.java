package dev.lowtide.scenario;

import dev.lowtide.param.Kinds;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.tunnel.Tunnel;
import java.util.List;
import java.util.stream.Stream;

/**
 * A tunnel that carries the flows that name it, over the whole of their path.
 *
 * @param settings values of {@link #PARAMETERS}
 */
public record TunnelSpec(Settings settings) {
    public static final Parameter<String> NAME =
            Parameter.of("name", Kinds.NAME, "tunnel", "what flows and results call it");
    public static final List<Parameter<?>> PARAMETERS = Stream.<Parameter<?>>concat(
                    Stream.of(NAME), Tunnel.PARAMETERS.stream())
            .toList();

    public String name() {
        return settings.get(NAME);
    }
}
