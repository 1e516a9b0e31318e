package dev.lowtide.live.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.param.BadInputException;
import dev.lowtide.param.Catalog;
import dev.lowtide.param.Parameter;
import dev.lowtide.param.Settings;
import dev.lowtide.reecn.Caution;
import dev.lowtide.scenario.FlowSpec;
import dev.lowtide.scenario.FlowType;
import dev.lowtide.tcp.FeedbackScheme;
import dev.lowtide.tcp.TcpConfig;
import java.util.List;
import java.util.Objects;

/**
 * How one end behaves.
 *
 * @param flow its congestion control and feedback, as a scenario would give them
 * @param bufferBytes the least size of the send and of the receive buffer
 * @param maxMtuBytes a limit on packets, where the path takes less than the interface
 * @param handshakeNanos how long to wait for the answer to a SYN
 */
public record TcpOptions(FlowSpec flow, int bufferBytes, int maxMtuBytes, long handshakeNanos) {
    /** The parameters of a flow that mean something for one real connection. */
    public static final List<Parameter<?>> FLOW_PARAMETERS = List.of(
            FlowSpec.NAME,
            FlowSpec.RATE,
            FlowSpec.DSCP,
            FlowSpec.ECN,
            FlowSpec.FEEDBACK,
            FlowSpec.SUPPRESS,
            FlowSpec.UNDERSTATE,
            FlowSpec.CAUTION);

    /** Linux's limit, which takes about 15 minutes to reach. */
    private static final int MAX_TIMEOUTS = 15;

    private static final int MIN_MTU_BYTES = 256;

    /** Reads a line such as {@code cubic,ecn=off}, and refuses what only a scenario can have. */
    public static FlowSpec parseFlow(String line) {
        Catalog.Named<FlowType> named = FlowType.catalog().split(line);
        FlowType type = named.type();
        if (type.control() == null) {
            throw new BadInputException("TCP needs a congestion control, such as prague or cubic");
        }
        Settings given = Settings.defaults(type.parameters()).withLine(named.rest());
        for (Parameter<?> parameter : type.parameters()) {
            if (given.isGiven(parameter)
                    && !FLOW_PARAMETERS.contains(parameter)
                    && !type.ownParameters().contains(parameter)) {
                throw new BadInputException(
                        parameter
                                + ": it applies to a scenario, not to one real connection; leave it out, or use 'lowtide emulate'");
            }
        }
        FlowSpec flow = new FlowSpec(type, given);
        if (flow.get(FlowSpec.FEEDBACK) == FeedbackScheme.RE_ECN_COMPATIBLE) {
            throw new BadInputException("feedback: that mode is negotiated; write feedback=re-ecn");
        }
        return flow;
    }

    TcpConfig config(int interfaceMtuBytes) {
        if (interfaceMtuBytes < MIN_MTU_BYTES) {
            throw new BadInputException(
                    "the interface's MTU is " + interfaceMtuBytes + "; raise it to " + MIN_MTU_BYTES + " or more");
        }
        return new TcpConfig(
                Math.min(interfaceMtuBytes, maxMtuBytes),
                flow.get(FlowSpec.FEEDBACK),
                flow.get(FlowSpec.DSCP).intValue(),
                Integer.highestOneBit(bufferBytes - 1) << 1,
                true,
                flow.settings().find(FlowSpec.RATE).orElse(0L),
                MAX_TIMEOUTS,
                flow.get(FlowSpec.SUPPRESS),
                flow.conduct(Caution.FIRST_AND_THIRD));
    }

    CongestionControl newControl() {
        return Objects.requireNonNull(flow.type().control()).create(flow.settings());
    }
}
