package dev.lowtide.scenario;

import dev.lowtide.cc.CongestionControlType;
import dev.lowtide.param.Catalog;
import dev.lowtide.param.Configurable;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a flow's first word names: a congestion control, or {@code udp} for none.
 *
 * @param control the congestion control; null for a flow that does not respond
 */
public record FlowType(@Nullable CongestionControlType control) implements Configurable {
    /** Every congestion control that is installed, and {@code udp}. */
    public static Catalog<FlowType> catalog() {
        List<FlowType> types = new ArrayList<>();
        CongestionControlType.catalog().all().forEach(type -> types.add(new FlowType(type)));
        types.add(new FlowType(null));
        return new Catalog<>("flow type", types);
    }

    @Override
    public String name() {
        return control == null ? "udp" : control.name();
    }

    @Override
    public String summary() {
        return control == null ? "datagrams at a fixed rate, whatever happens to them" : control.summary();
    }

    /** The parameters that only this type has. */
    public List<Parameter<?>> ownParameters() {
        return control == null ? FlowSpec.UNRESPONSIVE : control.parameters();
    }

    @Override
    public List<Parameter<?>> parameters() {
        return Stream.of(
                        FlowSpec.COMMON,
                        control == null ? List.<Parameter<?>>of() : FlowSpec.RESPONSIVE,
                        ownParameters())
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public Settings resolve(Settings settings) {
        return control == null ? settings : control.resolve(settings);
    }
}
