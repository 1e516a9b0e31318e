package dev.lowtide.capture.file;

import dev.lowtide.param.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The pcapng format (draft-ietf-opsawg-pcapng). Each section has its own byte order and interfaces. */
final class PcapngReader extends CaptureReader {
    static final int SECTION = 0x0a0d0d0a;

    private static final int INTERFACE = 1;
    private static final int OBSOLETE_PACKET = 2;
    private static final int SIMPLE_PACKET = 3;
    private static final int ENHANCED_PACKET = 6;
    private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;
    private static final int TIME_RESOLUTION_OPTION = 9;
    private static final int TIME_OFFSET_OPTION = 14;
    private static final int MAX_INTERFACES = 65_536;
    private static final long SECOND = 1_000_000_000L;

    private record Interface(int linkType, int snapshotBytes, long ticksPerSecond, long offsetSeconds) {
        long nanos(long ticks) {
            long whole = Long.divideUnsigned(ticks, ticksPerSecond);
            long rest = ticks - whole * ticksPerSecond;
            long fraction =
                    ticksPerSecond <= SECOND ? rest * SECOND / ticksPerSecond : (long) (1e9 * rest / ticksPerSecond);
            return ((whole + offsetSeconds) * SECOND + fraction) & Long.MAX_VALUE;
        }
    }

    private final List<Interface> interfaces = new ArrayList<>();

    PcapngReader(ByteWindow window) throws IOException {
        super(window);
        if (!window.has(28)) {
            throw new BadInputException("it ends within the pcapng header; capture or copy it again");
        }
    }

    @Override
    public boolean next(Frame frame) throws IOException {
        while (window.has(12)) {
            if (window.bigEndianInt(0) == SECTION) {
                startSection();
            }
            int length = checkedLength(window.unsigned32(4));
            if (length < 12) {
                throw damaged("claims only " + length + " bytes");
            }
            length = (length + 3) & ~3; // some writers leave the padding out of the count
            if (!window.has(length)) {
                return false;
            }
            if (((window.unsigned32(length - 4) + 3) & ~3) != length) {
                throw damaged("starts and ends with different lengths");
            }
            boolean isPacket = readBlock((int) window.unsigned32(0), length, frame);
            window.advance(length);
            if (isPacket) {
                return true;
            }
        }
        return false;
    }

    private void startSection() {
        int magic = window.bigEndianInt(8);
        if (magic != BYTE_ORDER_MAGIC && Integer.reverseBytes(magic) != BYTE_ORDER_MAGIC) {
            throw damaged("starts a pcapng section without a byte-order mark");
        }
        window.setLittleEndian(magic != BYTE_ORDER_MAGIC);
        interfaces.clear();
    }

    private boolean readBlock(int type, int length, Frame frame) {
        if (type == INTERFACE) {
            readInterface(length);
        } else if (type == ENHANCED_PACKET || type == OBSOLETE_PACKET) {
            if (length < 32 || window.unsigned32(20) > length - 32) {
                throw damaged("is shorter than the packet that it claims");
            }
            Interface source = select(type == ENHANCED_PACKET ? window.unsigned32(8) : window.unsigned16(8), frame);
            frame.timeNanos = source.nanos(window.unsigned32(12) << 32 | window.unsigned32(16));
            window.lend(28, (int) window.unsigned32(20), window.unsigned32(24), frame);
            return true;
        } else if (type == SIMPLE_PACKET && length >= 16) {
            long kept = Math.min(select(0, frame).snapshotBytes(), Math.min(window.unsigned32(8), length - 16));
            window.lend(12, (int) kept, window.unsigned32(8), frame); // it has no time, so the last one stands
            return true;
        }
        return false;
    }

    private Interface select(long id, Frame frame) {
        if (id >= interfaces.size()) {
            throw damaged("names interface " + id + ", which its section does not describe");
        }
        Interface source = interfaces.get((int) id);
        frame.interfaceId = (int) id;
        frame.snapshotBytes = source.snapshotBytes();
        frame.linkType = source.linkType();
        return source;
    }

    private void readInterface(int length) {
        if (length < 20) {
            throw damaged("is too short to describe an interface");
        }
        if (interfaces.size() == MAX_INTERFACES) {
            throw damaged("describes more than " + MAX_INTERFACES + " interfaces");
        }
        long ticksPerSecond = 1_000_000;
        long offsetSeconds = 0;
        for (int at = 16;
                at + 8 <= length && window.unsigned16(at) != 0;
                at += 4 + ((window.unsigned16(at + 2) + 3) & ~3)) {
            if (window.unsigned16(at) == TIME_RESOLUTION_OPTION) {
                int resolution = window.unsigned8(at + 4);
                ticksPerSecond = resolution >= 0x80
                        ? 1L << Math.min(62, resolution - 0x80)
                        : (long) StrictMath.pow(10, Math.min(18, resolution));
            } else if (window.unsigned16(at) == TIME_OFFSET_OPTION && at + 12 <= length) {
                offsetSeconds = window.signed64(at + 4);
            }
        }
        interfaces.add(new Interface(
                window.unsigned16(8), snapshotBytes(window.unsigned32(12)), ticksPerSecond, offsetSeconds));
    }
}
