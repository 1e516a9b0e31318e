package dev.lowtide.packet;

import dev.lowtide.driver.Label;
import org.jspecify.annotations.Nullable;

/**
 * One IP packet as decoded fields. Packets are pooled and mutable: whoever holds one owns it, and handing it on ends
 * that. Fields are plain because every queue and transport reads them on the hot path.
 */
public final class Packet {
    /** The size of the IPv6 hop-by-hop header that carries the RE flag. */
    public static final int RE_OPTION_BYTES = 8;

    /** The outermost five-tuple. */
    public FlowKey flow = FlowKey.NONE;

    /** The outermost ECN field. */
    public Ecn ecn = Ecn.NOT_ECT;

    /** The Diffserv codepoint, from 0 to 63. */
    public int dscp;

    /** Re-ECN's RE flag. Every sender sets or clears it, as it does {@link #ecn}. */
    public boolean reFlag;

    /** Whether an IPv6 packet has the option that carries the RE flag even while the flag is clear. */
    public boolean reOption;

    /** The IP packet's length, headers included. */
    public int ipBytes;

    /** The length on the current link, with its framing overhead. Queues count this. */
    public int linkBytes;

    /** The length of the transport's payload. */
    public int payloadBytes;

    /** When the packet entered the current queue; set by the driver, which may use it otherwise between queues. */
    public long enqueuedNanos;

    /** Which of a discipline's queues holds the packet; 0 unless the discipline sets it. */
    public int queue;

    /** For the current queue discipline's own use. */
    public int queueNotes;

    /** The ECN field on arrival, while a re-ECN link shows its queue discipline another. */
    public Ecn arrivedEcn = Ecn.NOT_ECT;

    /** What the driver attaches to the packet. */
    @SuppressWarnings("exports") // only lowtide's own modules can look inside
    public final Label label = new Label();

    /** The TCP header; meaningful when the flow's protocol is TCP. */
    public final TcpHeader tcp = new TcpHeader();

    private byte @Nullable [] payload;

    /** Its number in its pool; negative outside any. */
    int place = -1;

    /** A packet outside any pool. */
    public Packet() {}

    /** The size of the IP header, with the option that carries the RE flag where IPv6 needs one. */
    public int ipHeaderBytes() {
        return flow.source().isIpv4() || !(reFlag || reOption)
                ? flow.ipHeaderBytes()
                : flow.ipHeaderBytes() + RE_OPTION_BYTES;
    }

    /**
     * The buffer whose first {@link #payloadBytes} bytes are the payload. It is made on first use, so packets that
     * stand only for a size carry none.
     */
    public byte[] payload() {
        if (payload == null || payload.length < payloadBytes) {
            payload = new byte[Math.max(payloadBytes, 1500)];
        }
        return payload;
    }
}
