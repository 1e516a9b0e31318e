package dev.lowtide.capture.audit;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.tunnel.Decapsulation;

/** Holds a finished flow against the specifications. */
final class FlowRules {
    /** A count may fall this far short through losses after the capture point and the last packets in flight. */
    private static final double SHORTFALL = 0.9;

    private final Findings findings;
    private final boolean reEcnDomain;

    FlowRules(Findings findings, boolean reEcnDomain) {
        this.findings = findings;
        this.reEcnDomain = reEcnDomain;
    }

    void check(Flow flow) {
        Flow.Fault fault = flow.handshakeFault;
        if (fault != null) {
            report(fault.rule(), flow, fault.observation());
        }
        checkCodepoints(flow);
        checkFeedback(flow);
        checkResponse(flow);
        checkTunnel(flow);
        ReEcnAccount account = flow.reEcn();
        if (account != null && account.isUnderstated(flow)) {
            report(
                    Rule.RE_ECN_UNDERSTATED,
                    flow,
                    "it declared " + account.declaredBytes() + " bytes of congestion, but caused about "
                            + account.causedBytes(flow));
        }
    }

    private void checkCodepoints(Flow flow) {
        if (flow.arrivesBleached) {
            report(
                    Rule.BLEACHED,
                    flow,
                    "its data passed here ECN-capable, but the receiver's counters say that it did not arrive so");
        }
        FeedbackKind kind = flow.feedback();
        if (flow.key().protocol() != FlowKey.TCP) {
            return;
        }
        if (!reEcnDomain && flow.laterEct1 > 0 && (kind == FeedbackKind.NONE || kind == FeedbackKind.RFC3168)) {
            report(
                    Rule.ECT1_WITHOUT_ACCURATE_FEEDBACK,
                    flow,
                    flow.ecn().of(Ecn.ECT1) + " packets are ECT(1), but the handshake "
                            + (kind == FeedbackKind.NONE ? "declined ECN" : "agreed only on RFC 3168's feedback"));
        } else if (kind == FeedbackKind.NONE && flow.laterCapable > 0) {
            report(
                    Rule.ECT_WITHOUT_FEEDBACK,
                    flow,
                    flow.laterCapable + " packets are ECN-capable, but the handshake declined ECN");
        }
        if (kind != FeedbackKind.NONE
                && kind != FeedbackKind.UNKNOWN
                && flow.track().sendsOnlyNotEct()) {
            report(Rule.ECN_UNUSED, flow, "the handshake agreed on ECN, but all its data is Not-ECT");
        }
    }

    private void checkFeedback(Flow flow) {
        MarkLedger ledger = flow.ledger();
        if (ledger == null) {
            return;
        }
        Long told = flow.cePacketsFedBack();
        // A marked packet may yet be lost, but hardly more often than any other.
        double due = ledger.owed() * (1 - Math.min(1, 2.0 * flow.losses() / flow.packets()));
        if (told != null && (told == 0 ? due >= 1 : told < SHORTFALL * due - 1)) {
            report(
                    Rule.MARKS_NOT_FED_BACK,
                    flow,
                    ledger.owed() + " CE packets were acknowledged, but the sender was told of " + told);
        } else if (flow.feedback() == FeedbackKind.RFC3168 && ledger.lacksEchoes()) {
            report(
                    Rule.MARKS_NOT_FED_BACK,
                    flow,
                    ledger.owed() + " CE packets were acknowledged, most of them without ECE");
        }
    }

    private void checkResponse(Flow flow) {
        Response response = flow.response();
        if (response == Response.NONE) {
            report(
                    Rule.UNRESPONSIVE,
                    flow,
                    flow.ignoresEchoes
                            ? "ECE went on for many round trips without CWR"
                            : "its rate did not fall under lasting, heavy marking");
        }
        if (flow.isL4s() && flow.bottleneckLooksClassic()) {
            report(
                    Rule.CLASSIC_BOTTLENECK,
                    flow,
                    "its marks are sparse and come on top of a standing queue, as from a Classic ECN AQM");
        } else if (flow.isL4s() && response == Response.CLASSIC) {
            report(
                    Rule.CLASSIC_RESPONSE_ON_ECT1,
                    flow,
                    "it sends ECT(1) but cuts its window deeply for each marked round");
        } else if (!reEcnDomain
                && response == Response.SCALABLE
                && flow.ecn().of(Ecn.ECT0) > flow.ecn().of(Ecn.ECT1)) {
            report(
                    Rule.SCALABLE_RESPONSE_ON_ECT0,
                    flow,
                    "it sends ECT(0) but only trims its window for a marked round");
        }
    }

    private void checkTunnel(Flow flow) {
        Flow.Tunnelled tunnel = flow.tunnel();
        if (tunnel == null) {
            return;
        }
        String name = tunnel.kind().title() + " from " + tunnel.outer().source() + " to "
                + tunnel.outer().destination();
        long invalid = tunnel.pairs()
                .where((inner, outer) ->
                        !inner.isCapable() && Decapsulation.of(inner, outer).alarm() != Decapsulation.Alarm.NONE);
        long cleared = tunnel.pairs().where((inner, outer) -> inner.isCapable() && !outer.isCapable());
        long changed = tunnel.pairs()
                .where((inner, outer) -> inner.isCapable() && outer.isCapable() && outer != inner && outer != Ecn.CE);
        if (cleared + changed > 0) {
            report(
                    Rule.TUNNEL_DOES_NOT_COPY_ECN,
                    flow,
                    "in " + name + ", " + (cleared + changed) + " ECN-capable packets have "
                            + (changed == 0 ? "Not-ECT" : "another codepoint") + " in the outer header");
        }
        if (invalid > 0) {
            report(
                    Rule.TUNNEL_INVALID_ECN,
                    flow,
                    "in " + name + ", " + invalid + " Not-ECT packets have an ECN-capable outer header");
        }
    }

    private void report(Rule rule, Flow flow, String observation) {
        findings.add(rule, flow.key(), flow.packets(), observation);
    }
}
