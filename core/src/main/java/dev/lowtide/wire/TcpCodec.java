package dev.lowtide.wire;

import dev.lowtide.packet.TcpHeader;
import dev.lowtide.tcp.AccEcnDecoder;
import java.nio.ByteBuffer;

/** The TCP header (RFC 9293 §3.1) and its options (RFC 2018, RFC 7323, AccECN §3.2.3). */
public final class TcpCodec {
    /**
     * The kind that Accurate ECN used before it had its own (RFC 6994). A header has this {@code accEcnKind} only for
     * the oldest form, which does not say its order; its fields are read as order 0.
     */
    public static final int EXPERIMENTAL = 254;

    private static final int EXPERIMENT_UNORDERED = 0xacce;
    private static final int EXPERIMENT_ORDER_0 = 0xacc0;
    private static final int EXPERIMENT_ORDER_1 = 0xacc1;

    private static final int END = 0;
    private static final int NO_OPERATION = 1;
    private static final int MAX_SEGMENT = 2;
    private static final int WINDOW_SCALE = 3;
    private static final int SACK_PERMITTED = 4;
    private static final int SACK = 5;
    private static final int TIMESTAMPS = 8;

    private TcpCodec() {}

    /** The length that the header at {@code at} claims. */
    static int headerBytes(ByteBuffer bytes, int at) {
        return 4 * ((bytes.get(at + 12) & 0xff) >> 4);
    }

    /** Reads into a cleared header, whose first 20 bytes must be there, and says whether every option was read. */
    static boolean parse(ByteBuffer bytes, int at, int end, TcpHeader out) {
        out.sequence = bytes.getInt(at + 4);
        out.acknowledgment = bytes.getInt(at + 8);
        out.flags = bytes.getChar(at + 12) & 0x1ff;
        out.window = bytes.getChar(at + 14);
        int headerEnd = at + headerBytes(bytes, at);
        int limit = Math.min(end, headerEnd);
        int option = at + 20;
        while (option < limit) {
            int kind = bytes.get(option) & 0xff;
            if (kind == END) {
                return true;
            }
            if (kind == NO_OPERATION) {
                option++;
                continue;
            }
            int length = option + 1 < limit ? bytes.get(option + 1) & 0xff : 0;
            if (length < 2 || option + length > limit) {
                return false;
            }
            parseOption(bytes, kind, option + 2, length - 2, out);
            option += length;
        }
        return limit == headerEnd;
    }

    private static void parseOption(ByteBuffer bytes, int kind, int at, int length, TcpHeader out) {
        if (kind == TIMESTAMPS && length == 8) {
            out.hasTimestamp = true;
            out.timestamp = bytes.getInt(at);
            out.timestampEcho = bytes.getInt(at + 4);
        } else if (kind == AccEcnDecoder.KIND_ORDER_0 || kind == AccEcnDecoder.KIND_ORDER_1) {
            parseCounters(bytes, kind, at, length, out);
        } else if (kind == SACK && length % 8 == 0) {
            for (int block = at; block < at + length && out.sackBlocks() < TcpHeader.MAX_SACK_BLOCKS; block += 8) {
                out.addSack(bytes.getInt(block), bytes.getInt(block + 4));
            }
        } else if (kind == EXPERIMENTAL && length >= 2) {
            switch (bytes.getChar(at)) {
                case EXPERIMENT_UNORDERED -> parseCounters(bytes, EXPERIMENTAL, at + 2, length - 2, out);
                case EXPERIMENT_ORDER_0 -> parseCounters(bytes, AccEcnDecoder.KIND_ORDER_0, at + 2, length - 2, out);
                case EXPERIMENT_ORDER_1 -> parseCounters(bytes, AccEcnDecoder.KIND_ORDER_1, at + 2, length - 2, out);
                default -> {}
            }
        } else if (kind == MAX_SEGMENT && length == 2) {
            out.maxSegmentBytes = bytes.getChar(at);
        } else if (kind == WINDOW_SCALE && length == 1) {
            out.windowScale = bytes.get(at) & 0xff;
        } else if (kind == SACK_PERMITTED && length == 0) {
            out.sackPermitted = true;
        }
    }

    /** Any length is valid: the whole fields that fit count, and the rest is padding (AccECN §3.2.3). */
    private static void parseCounters(ByteBuffer bytes, int kind, int at, int length, TcpHeader out) {
        int first = length >= 3 ? counter(bytes, at) : TcpHeader.ABSENT;
        int last = length >= 9 ? counter(bytes, at + 6) : TcpHeader.ABSENT;
        out.accEcnKind = kind;
        out.ect0Bytes = kind == AccEcnDecoder.KIND_ORDER_1 ? last : first;
        out.ceBytes = length >= 6 ? counter(bytes, at + 3) : TcpHeader.ABSENT;
        out.ect1Bytes = kind == AccEcnDecoder.KIND_ORDER_1 ? first : last;
    }

    private static int counter(ByteBuffer bytes, int at) {
        return bytes.getInt(at - 1) & 0xffffff;
    }

    /** The length that {@link #emit} writes. */
    static int emittedBytes(TcpHeader header) {
        return 20 + ((header.optionBytes() + (header.accEcnKind == EXPERIMENTAL ? 2 : 0) + 3) & ~3);
    }

    /** Writes all but the ports, with a zero checksum. */
    static void emit(TcpHeader header, ByteBuffer out, int at) {
        int length = emittedBytes(header);
        out.putInt(at + 4, header.sequence);
        out.putInt(at + 8, header.acknowledgment);
        out.putInt(at + 12, (length / 4) << 28 | (header.flags & 0x1ff) << 16 | (header.window & 0xffff));
        out.putInt(at + 16, 0);
        int option = at + 20;
        // Padding goes first, which aligns the timestamps as RFC 7323 Appendix A suggests.
        int used = header.optionBytes() + (header.accEcnKind == EXPERIMENTAL ? 2 : 0);
        while (option < at + length - used) {
            out.put(option++, (byte) NO_OPERATION);
        }
        if (header.has(TcpHeader.SYN)) {
            option = emitSynOptions(header, out, option);
        }
        if (header.hasTimestamp) {
            out.putShort(option, (short) (TIMESTAMPS << 8 | 10))
                    .putInt(option + 2, header.timestamp)
                    .putInt(option + 6, header.timestampEcho);
            option += 10;
        }
        if (header.sackBlocks() > 0) {
            out.putShort(option, (short) (SACK << 8 | (2 + 8 * header.sackBlocks())));
            option += 2;
            for (int block = 0; block < header.sackBlocks(); block++, option += 8) {
                out.putInt(option, header.sackStart(block)).putInt(option + 4, header.sackEnd(block));
            }
        }
        if (header.accEcnKind != TcpHeader.ABSENT) {
            emitCounters(header, out, option);
        }
    }

    private static int emitSynOptions(TcpHeader header, ByteBuffer out, int at) {
        int option = at;
        if (header.maxSegmentBytes != TcpHeader.ABSENT) {
            out.putInt(option, MAX_SEGMENT << 24 | 4 << 16 | header.maxSegmentBytes);
            option += 4;
        }
        if (header.windowScale != TcpHeader.ABSENT) {
            out.putShort(option, (short) (WINDOW_SCALE << 8 | 3)).put(option + 2, (byte) header.windowScale);
            option += 3;
        }
        if (header.sackPermitted) {
            out.putShort(option, (short) (SACK_PERMITTED << 8 | 2));
            option += 2;
        }
        return option;
    }

    private static void emitCounters(TcpHeader header, ByteBuffer out, int at) {
        int field = at + 2;
        if (header.accEcnKind == EXPERIMENTAL) {
            out.putShort(field, (short) EXPERIMENT_UNORDERED);
            field += 2;
        }
        boolean ect1First = header.accEcnKind == AccEcnDecoder.KIND_ORDER_1;
        field = emitCounter(ect1First ? header.ect1Bytes : header.ect0Bytes, out, field);
        field = emitCounter(header.ceBytes, out, field);
        field = emitCounter(ect1First ? header.ect0Bytes : header.ect1Bytes, out, field);
        out.putShort(at, (short) (header.accEcnKind << 8 | (field - at)));
    }

    private static int emitCounter(int value, ByteBuffer out, int at) {
        if (value == TcpHeader.ABSENT) {
            return at;
        }
        out.put(at, (byte) (value >> 16)).putShort(at + 1, (short) value);
        return at + 3;
    }
}
