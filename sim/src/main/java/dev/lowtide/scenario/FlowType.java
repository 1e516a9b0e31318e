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
 * @param observed whether it is a real program's flow, whose sender is unknown
 */
public record FlowType(@Nullable CongestionControlType control, boolean observed) implements Configurable {
    /** The type of the flows that cross a live bottleneck. No scenario can name it. */
    public static final FlowType OBSERVED = new FlowType(null, true);

    public FlowType(@Nullable CongestionControlType control) {
        this(control, false);
    }

    /** Every congestion control that is installed, and {@code udp}. */
    public static Catalog<FlowType> catalog() {
        List<FlowType> types = new ArrayList<>();
        CongestionControlType.catalog().all().forEach(type -> types.add(new FlowType(type)));
        types.add(new FlowType(null));
        return new Catalog<>("flow type", types);
    }

    @Override
    public String name() {
        return observed ? "unknown" : control == null ? "udp" : control.name();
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
        if (observed) { // nothing caps its rate
            return settings.orElse(FlowSpec.RATE, Limits.RATE.parse("10Tbit"));
        }
        return control == null ? settings : control.resolve(settings);
    }
}
