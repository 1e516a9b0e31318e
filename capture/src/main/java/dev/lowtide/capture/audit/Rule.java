package dev.lowtide.capture.audit;

import java.util.Locale;

/** What can be wrong, with the rule that says so or the thing to do. */
enum Rule {
    CAPTURE_CUT_OFF("the results cover the packets before the cut"),
    UNKNOWN_LINK_TYPE("capture on Ethernet, on a raw IP interface or with -i any"),
    UNREADABLE_PACKETS("a snapshot of 128 bytes or more holds the usual headers"),
    DUPLICATE_PACKETS("they are counted, but left out of feedback, loss and RTT; capture on one interface"),
    FLOWS_SUMMARISED("filter the capture to see them one by one"),
    LOOKS_LIKE_RE_ECN("ECT(1) and the handshake mean something else there, so add --domain re-ecn"),
    ECT1_WITHOUT_ACCURATE_FEEDBACK("L4S needs feedback of how much was marked (RFC 9331 §4.2)"),
    ECT_WITHOUT_FEEDBACK("a sender must not set ECT unless the handshake agreed on ECN (RFC 3168 §6.1.1)"),
    MANGLED_HANDSHAKE(
            "an end or a middlebox alters ECN (RFC 3168 §6.1.1.2, Accurate ECN §3.1.2, §3.2.2.3 and §3.2.3.2)"),
    ECN_SYN_UNANSWERED("unless that was a chance loss, the path drops such SYNs (RFC 3168 §6.1.1.1)"),
    ECN_UNUSED("either the sender does not set ECT or the path before this point clears it (RFC 3168 §18.1.3)"),
    BLEACHED("a path must not turn ECT or CE into Not-ECT (RFC 9331 §5.1, RFC 3168 §18.1.3)"),
    REMARKED("a path may turn ECT into CE and change nothing else (RFC 9331 §5.1, RFC 3168 §18.1)"),
    ECT_DROPPED("the path discriminates against ECN-capable packets (RFC 3168 §5)"),
    MARKS_NOT_FED_BACK("a receiver must report every mark (RFC 3168 §6.1.3, Accurate ECN §3.2)"),
    UNRESPONSIVE("a sender that sets ECT must slow down for marks (RFC 3168 §5, RFC 9331 §4.3)"),
    CLASSIC_RESPONSE_ON_ECT1(
            "ECT(1) calls for a scalable control, which a Classic one starves against (RFC 9331 §4.3)"),
    SCALABLE_RESPONSE_ON_ECT0("that starves Classic flows in the same queue (RFC 9331 §4.1, RFC 3168 §5)"),
    CLASSIC_BOTTLENECK(
            "an L4S sender can starve Classic flows there unless it falls back or each flow has its own queue (RFC 9331 §4.3 item 3)"),
    TUNNEL_DOES_NOT_COPY_ECN(
            "an ingress must copy the ECN field, or queues inside cannot mark or see L4S (RFC 6040 §4.1, RFC 9331 §6.1)"),
    TUNNEL_INVALID_ECN("no standard ingress or queue produces that pair (RFC 6040 §4.2)"),
    RE_ECN_UNDERSTATED("a sender must re-echo every marked byte, or a dropper will sanction it (re-ECN §4.4, §6.1.1)"),
    NO_COMMON_PACKETS("give two captures of the same traffic, taken at the same time"),
    OFFLOAD_HIDES_DROPS("turn off offload while capturing: ethtool -K IFACE tso off gso off gro off");

    private final String advice;

    Rule(String advice) {
        this.advice = advice;
    }

    Finding finding(String observation) {
        return new Finding(name().toLowerCase(Locale.ROOT), observation + "; " + advice + ".");
    }
}
