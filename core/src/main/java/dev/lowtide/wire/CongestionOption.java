package dev.lowtide.wire;

import java.nio.ByteBuffer;

/**
 * The IPv6 hop-by-hop option that carries re-ECN's RE flag (re-ECN §5.2). It was never assigned a type, so it takes
 * the experimental one (RFC 4727) with the bits that the draft asks for: skip if unknown, and may change on the way.
 */
final class CongestionOption {
    static final int NONE = -1;

    private static final int TYPE = 0b00_1_11110;
    private static final int DATA_BYTES = 4;
    private static final int PAD1 = 0;

    private CongestionOption() {}

    /** Writes a hop-by-hop header of {@link Packet#RE_OPTION_BYTES} that holds only this option. */
    static void emit(ByteBuffer out, int at, int nextHeader, boolean reFlag) {
        out.putInt(at, nextHeader << 24 | TYPE << 8 | DATA_BYTES);
        out.putInt(at + 4, reFlag ? 1 << 31 : 0);
    }

    /** The offset of the byte whose top bit is the flag, in the hop-by-hop header at {@code at}; or {@link #NONE}. */
    static int find(ByteBuffer bytes, int at, int end) {
        int option = at + 2;
        while (option + 2 < end) {
            int type = bytes.get(option) & 0xff;
            int length = bytes.get(option + 1) & 0xff;
            if (type == TYPE && length == DATA_BYTES) {
                return option + 2;
            }
            option += type == PAD1 ? 1 : 2 + length;
        }
        return NONE;
    }
}
