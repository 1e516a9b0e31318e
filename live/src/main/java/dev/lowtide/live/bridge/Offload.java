package dev.lowtide.live.bridge;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.wire.Checksum;
import java.nio.ByteBuffer;

/**
 * The work that a frame's virtio-net header leaves to a device (Virtio 1.2 §5.1.6): finishing a checksum, and cutting
 * a large packet into those that a wire would carry. Its fields are little-endian.
 */
final class Offload {
    static final int NONE = 0;
    static final int TCP_V4 = 1;
    static final int TCP_V6 = 4;
    static final int UDP = 5;
    static final int TCP_FLAGS = 13;
    static final int TCP_CHECKSUM = 16;

    private static final int UDP_CHECKSUM = 6;
    private static final int NEEDS_CHECKSUM = 1;
    /** Only the first segment keeps CWR, as RFC 3168 needs. Without it all do, as Accurate ECN needs. */
    private static final int CLASSIC_ECN = 0x80;

    private static final int FLAGS = 0;
    private static final int TYPE = 1;
    private static final int HEADER_BYTES = 2;
    private static final int SEGMENT_BYTES = 4;
    private static final int CHECKSUM_START = 6;
    private static final int CHECKSUM_OFFSET = 8;

    private Offload() {}

    static int type(Frame frame) {
        return frame.bytes.get(TYPE) & 0xff & ~CLASSIC_ECN;
    }

    static int segmentBytes(Frame frame) {
        return field(frame, SEGMENT_BYTES);
    }

    static boolean needsChecksum(Frame frame) {
        return (frame.bytes.get(FLAGS) & NEEDS_CHECKSUM) != 0;
    }

    /** Whether a parsed, large frame is plain TCP or UDP. In a tunnel, the header describes the inner packet. */
    static boolean canSplit(Frame whole) {
        int type = type(whole);
        boolean known = whole.hasTcp
                ? type == TCP_V4 || type == TCP_V6
                : type == UDP && whole.packet.flow.protocol() == FlowKey.UDP;
        return known
                && whole.ipAt != Frame.NOT_IP
                && segmentBytes(whole) > 0
                && whole.payloadAt > whole.transportAt
                && whole.payloadAt < whole.end
                && (!needsChecksum(whole) || Frame.START + field(whole, CHECKSUM_START) == whole.transportAt);
    }

    /** Fills {@code part}, whose end is set, with the segment of this number. Its checksum is left to finish. */
    static void cut(Frame whole, int number, Frame part) {
        ByteBuffer bytes = part.bytes;
        int skipped = number * segmentBytes(whole);
        int payloadBytes = part.end - whole.payloadAt;
        bytes.put(0, whole.bytes, 0, whole.payloadAt);
        bytes.put(whole.payloadAt, whole.bytes, whole.payloadAt + skipped, payloadBytes);
        part.ipAt = whole.ipAt;
        part.transportAt = whole.transportAt;
        part.payloadAt = whole.payloadAt;
        part.hasTcp = whole.hasTcp;
        if (whole.isIpv4()) {
            bytes.putShort(part.ipAt + 4, (short) (bytes.getShort(part.ipAt + 4) + number));
        }
        if (whole.hasTcp) {
            bytes.putInt(part.transportAt + 4, whole.packet.tcp.sequence + skipped);
            boolean last = whole.payloadAt + skipped + payloadBytes == whole.end;
            int cleared = (last ? 0 : TcpHeader.FIN | TcpHeader.PSH)
                    | (number > 0 && (whole.bytes.get(TYPE) & CLASSIC_ECN) != 0 ? TcpHeader.CWR : 0);
            bytes.put(part.transportAt + TCP_FLAGS, (byte) (bytes.get(part.transportAt + TCP_FLAGS) & ~cleared));
        } else {
            bytes.putShort(part.transportAt + 4, (short) (part.end - part.transportAt));
        }
        seal(part, whole.packet.flow, NONE, 0);
    }

    /** Makes the IP length, the checksums and the virtio-net header fit the frame's end. */
    static void seal(Frame frame, FlowKey flow, int type, int segmentBytes) {
        ByteBuffer bytes = frame.bytes;
        if (frame.isIpv4()) {
            bytes.putShort(frame.ipAt + 2, (short) (frame.end - frame.ipAt)).putShort(frame.ipAt + 10, (short) 0);
            int headerEnd = frame.ipAt + 4 * (bytes.get(frame.ipAt) & 0xf);
            bytes.putShort(frame.ipAt + 10, Checksum.finish(Checksum.sum(bytes, frame.ipAt, headerEnd)));
        } else {
            bytes.putShort(frame.ipAt + 4, (short) (frame.end - frame.ipAt - 40));
        }
        int offset = frame.hasTcp ? TCP_CHECKSUM : UDP_CHECKSUM;
        bytes.putShort(frame.transportAt + offset, (short)
                ~Checksum.finish(Checksum.pseudoHeader(flow, frame.end - frame.transportAt)));
        bytes.put(FLAGS, (byte) NEEDS_CHECKSUM).put(TYPE, (byte) type);
        setField(frame, HEADER_BYTES, frame.payloadAt - Frame.START);
        setField(frame, SEGMENT_BYTES, segmentBytes);
        setField(frame, CHECKSUM_START, frame.transportAt - Frame.START);
        setField(frame, CHECKSUM_OFFSET, offset);
    }

    /** Writes the header of a frame whose checksum is finished. */
    static void describe(ByteBuffer bytes, int type, int segmentBytes) {
        bytes.put(FLAGS, (byte) 0).put(TYPE, (byte) type).putShort(SEGMENT_BYTES, Short.reverseBytes((short)
                segmentBytes));
    }

    /** Finishes a checksum that the sender left open, so that the frame is as it would be on a wire. */
    static void finishChecksum(Frame frame) {
        int from = Frame.START + field(frame, CHECKSUM_START);
        int at = from + field(frame, CHECKSUM_OFFSET);
        if (needsChecksum(frame) && at + 2 <= frame.end) {
            short checksum = Checksum.finish(Checksum.sum(frame.bytes, from, frame.end));
            // In UDP, 0 would mean that there is no checksum (RFC 768).
            frame.bytes.putShort(at, checksum == 0 && at - from == UDP_CHECKSUM ? (short) -1 : checksum);
        }
        frame.bytes.putLong(0, 0).putShort(CHECKSUM_OFFSET, (short) 0);
    }

    private static int field(Frame frame, int at) {
        return Character.reverseBytes(frame.bytes.getChar(at));
    }

    private static void setField(Frame frame, int at, int value) {
        frame.bytes.putShort(at, Short.reverseBytes((short) value));
    }
}
