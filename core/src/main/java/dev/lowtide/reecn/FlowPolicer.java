package dev.lowtide.reecn;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.param.Settings;
import java.util.function.Supplier;

/**
 * Holds each flow to the rate that TCP would reach at the congestion that the flow declares (Framework Appendix B.2).
 * By Mathis's formula, TCP takes sqrt(N) T / k seconds to send N packets and meet one mark. Each declaration is charged
 * that time, from a bucket that fills with real time.
 */
final class FlowPolicer {
    private static final double MATHIS_CONSTANT = StrictMath.sqrt(1.5);

    private static final class Flow extends StateTable.Entry {
        final TokenBucket seconds;
        long packets;

        Flow(TokenBucket seconds) {
            this.seconds = seconds;
        }

        @Override
        void open(long nowNanos) {
            seconds.fill(nowNanos);
            packets = 0;
        }
    }

    private final double rttSeconds;
    private final long salt;
    private final StateTable<Flow> flows;

    /** Flows that did not announce themselves, or found no room, are policed as one. */
    private final Flow others;

    FlowPolicer(Settings settings, long salt) {
        this.salt = salt;
        rttSeconds = settings.get(Policer.RTT) / 1e9;
        double tolerance = settings.get(Policer.TOLERANCE);
        double depthSeconds = settings.get(Policer.DEPTH) / 1e9;
        Supplier<Flow> factory = () -> new Flow(new TokenBucket(tolerance, depthSeconds));
        flows = new StateTable<>(settings.get(Policer.ENTRIES).intValue(), factory);
        others = factory.get();
    }

    /** The appendix's steps charge for a negative packet, and its prose for a declaration; the prose is right. */
    boolean admits(FlowKey key, ExtendedEcn codepoint, long nowNanos) {
        Flow known = flows.get(key.hash(salt), codepoint.isDeclaration(), nowNanos);
        Flow flow = known == null ? others : known;
        if (codepoint.isDeclaration() && !flow.seconds.hasTokens(nowNanos)) {
            return false;
        }
        flow.packets++;
        if (codepoint.isDeclaration()) {
            flow.seconds.take(StrictMath.sqrt((double) flow.packets) * rttSeconds / MATHIS_CONSTANT);
            flow.packets = 0;
        }
        return true;
    }
}
