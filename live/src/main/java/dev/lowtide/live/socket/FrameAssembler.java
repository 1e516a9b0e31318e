package dev.lowtide.live.socket;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.MessageKind;
import dev.lowtide.udp.UdpMessage;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SequencedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Joins the packets of frames, in bounded memory. A frame that lacks a packet is forgotten in the end. */
final class FrameAssembler {
    private static final long MAX_HELD_BYTES = 64L << 20;
    private static final long MAX_AGE_NANOS = 10_000_000_000L;

    /** What the objects around a piece cost. */
    private static final int PIECE_OVERHEAD_BYTES = 256;

    private static final int HEADER_BYTES = MessageKind.FRAME.headerBytes();

    private record Key(FlowKey flow, int number, int bytes) {}

    private static final class Partial {
        final NavigableMap<Integer, byte[]> piecesByOffset = new TreeMap<>();
        final long startNanos;
        long coveredBytes;

        Partial(long startNanos) {
            this.startNanos = startNanos;
        }

        long heldBytes() {
            return coveredBytes + (long) piecesByOffset.size() * PIECE_OVERHEAD_BYTES;
        }

        boolean overlaps(int offset, int bytes) {
            Map.Entry<Integer, byte[]> before = piecesByOffset.lowerEntry(offset + bytes);
            return before != null && before.getKey() + HEADER_BYTES + before.getValue().length > offset;
        }
    }

    private final SequencedMap<Key, Partial> partials = new LinkedHashMap<>();
    private long heldBytes;

    /** Returns the frame that this packet completes, if any. Offsets and sizes on the wire include each header. */
    @Nullable
    ByteBuffer add(Packet packet, UdpMessage header, long nowNanos) {
        int bytes = (int) Math.min(packet.payloadBytes, (long) header.frameBytes - header.frameOffset);
        if (header.frameOffset < 0 || header.frameOffset >= header.frameBytes || bytes < HEADER_BYTES) {
            return null;
        }
        forgetOld(nowNanos);
        Key key = new Key(packet.flow, header.frameNumber, header.frameBytes);
        Partial partial = partials.computeIfAbsent(key, unused -> new Partial(nowNanos));
        if (partial.overlaps(header.frameOffset, bytes)) {
            return null;
        }
        partial.piecesByOffset.put(header.frameOffset, Arrays.copyOfRange(packet.payload(), HEADER_BYTES, bytes));
        partial.coveredBytes += bytes;
        heldBytes += bytes + PIECE_OVERHEAD_BYTES;
        if (partial.coveredBytes < header.frameBytes) {
            return null;
        }
        partials.remove(key);
        heldBytes -= partial.heldBytes();
        ByteBuffer frame = ByteBuffer.allocate(header.frameBytes - partial.piecesByOffset.size() * HEADER_BYTES);
        partial.piecesByOffset.values().forEach(frame::put);
        return frame.flip();
    }

    private void forgetOld(long nowNanos) {
        while (!partials.isEmpty()
                && (heldBytes > MAX_HELD_BYTES
                        || nowNanos - partials.firstEntry().getValue().startNanos > MAX_AGE_NANOS)) {
            heldBytes -= partials.pollFirstEntry().getValue().heldBytes();
        }
    }
}
