package dev.lowtide.capture.audit;

import dev.lowtide.capture.file.CaptureReader;
import dev.lowtide.capture.file.Dissector;
import dev.lowtide.capture.file.Frame;
import dev.lowtide.capture.file.LinkLayer;
import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.UdpMessage;
import dev.lowtide.wire.ParseStatus;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Audits one capture, a frame at a time. */
public final class Audit {
    /** The conversations, of two flows each, that are followed at once. */
    public static final int MAX_CONVERSATIONS = 32_768;

    final Frame frame = new Frame();
    final Dissector dissector = new Dissector();

    private final CaptureReader reader;
    private final boolean reEcnDomain;
    private final int maxConversations;
    private final FlowTable table;
    private final Findings findings = new Findings();
    private final FlowRules rules;
    private final Sightings sightings = new Sightings();
    private final AckSample sample = new AckSample();
    private final UdpMessage message = new UdpMessage();
    private final EcnCounts ecn = new EcnCounts();
    private final EcnCounts summarised = new EcnCounts();
    private final Map<Integer, Long> unknownLinkTypes = new TreeMap<>();
    private long packets;
    private long notIp;
    private long unreadable;
    private long cutHeaders;
    private long repeats;
    private long reFlags;
    private long summarisedFlows;
    private long firstNanos;
    private long earliestNanos = Long.MAX_VALUE;
    private long latestNanos;

    Audit(CaptureReader reader, boolean reEcnDomain, int maxConversations) {
        this.reader = reader;
        this.reEcnDomain = reEcnDomain;
        this.maxConversations = maxConversations;
        rules = new FlowRules(findings, reEcnDomain);
        table = new FlowTable(maxConversations, reEcnDomain, this::summarise);
    }

    /** Reads a capture to its end. In a re-ECN domain, ECT(1) and the handshake have re-ECN's meanings. */
    public static Inspection of(CaptureReader reader, boolean reEcnDomain) throws IOException {
        Audit audit = new Audit(reader, reEcnDomain, MAX_CONVERSATIONS);
        boolean more = true;
        while (more) {
            more = audit.nextPacket();
        }
        return audit.finish();
    }

    /** Audits up to and including the next IP packet that is no repeat, or returns false at the end. */
    boolean nextPacket() throws IOException {
        while (reader.next(frame)) {
            if (packets++ == 0) {
                firstNanos = frame.timeNanos;
            }
            earliestNanos = Math.min(earliestNanos, frame.timeNanos);
            latestNanos = Math.max(latestNanos, frame.timeNanos);
            switch (dissector.dissect(frame)) {
                case IP -> {
                    if (onPacket()) {
                        return true;
                    }
                }
                case NOT_IP -> notIp++;
                case UNREADABLE_IP -> onUnreadable();
                case UNKNOWN_LINK -> unknownLinkTypes.merge(frame.linkType, 1L, Long::sum);
            }
        }
        return false;
    }

    private void onUnreadable() {
        unreadable++;
        Ecn codepoint = dissector.unreadableEcn();
        if (codepoint != null) {
            ecn.add(codepoint, 1);
        }
    }

    private boolean onPacket() {
        Packet packet = dissector.innermost();
        ParseStatus status = dissector.status();
        ecn.add(dissector.outermost().ecn, 1);
        reFlags += packet.reFlag && packet.ecn == Ecn.ECT1 ? 1 : 0;
        cutHeaders += status == ParseStatus.OK || status == ParseStatus.LATER_FRAGMENT ? 0 : 1;
        Flow flow = table.get(packet.flow, packets);
        flow.count(dissector);
        if (!status.hasTransport()) {
            return true;
        }
        sample.nowNanos = frame.timeNanos - firstNanos;
        if (packet.flow.protocol() == FlowKey.TCP
                && sightings.isRepeat(dissector, frame.interfaceId, sample.nowNanos)) {
            repeats++;
            return false;
        }
        flow.conversation().follow(flow, dissector, frame.bytes, message, sample);
        return true;
    }

    private void summarise(Flow flow) {
        summarisedFlows++;
        summarised.add(flow.ecn());
        rules.check(flow);
    }

    Inspection finish() {
        List<Flow> flows = table.largestFirst();
        flows.forEach(rules::check);
        noteLimits();
        return new Inspection(
                packets,
                ecn,
                notIp,
                unreadable,
                Collections.unmodifiableMap(unknownLinkTypes),
                packets == 0 ? 0 : (latestNanos - earliestNanos) / 1e9,
                reader.isCutOff(),
                flows,
                summarisedFlows,
                summarised,
                findings.list());
    }

    private void noteLimits() {
        if (reader.isCutOff()) {
            findings.add(
                    Rule.CAPTURE_CUT_OFF, "The capture is cut off (truncated) after " + packets + " whole packets");
        }
        unknownLinkTypes.forEach((type, count) -> findings.add(
                Rule.UNKNOWN_LINK_TYPE,
                count + " packets have the link type " + LinkLayer.describe(type) + ", which cannot be read"));
        if (unreadable + cutHeaders > 0) {
            findings.add(
                    Rule.UNREADABLE_PACKETS,
                    (unreadable + cutHeaders) + " packets have headers that are cut short or malformed");
        }
        if (repeats > 0) {
            findings.add(Rule.DUPLICATE_PACKETS, repeats + " TCP segments were captured more than once");
        }
        if (summarisedFlows > 0) {
            findings.add(
                    Rule.FLOWS_SUMMARISED,
                    "At most " + maxConversations + " conversations are followed at once, so " + summarisedFlows
                            + " of the smallest flows, with " + summarised.total()
                            + " packets, count only in the totals and the findings");
        }
        if (reFlags > 0 && !reEcnDomain) {
            findings.add(Rule.LOOKS_LIKE_RE_ECN, reFlags + " ECT(1) packets carry re-ECN's RE flag");
        }
    }
}
