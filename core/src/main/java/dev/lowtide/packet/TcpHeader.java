package dev.lowtide.packet;

/** The fields and options of a TCP header, with the values that they have on the wire. */
public final class TcpHeader {
    public static final int FIN = 0x01;
    public static final int SYN = 0x02;
    public static final int RST = 0x04;
    public static final int PSH = 0x08;
    public static final int ACK = 0x10;
    public static final int ECE = 0x40;
    public static final int CWR = 0x80;
    public static final int AE = 0x100;

    /** The value of an option or option field that the segment does not carry. */
    public static final int ABSENT = -1;

    public static final int MAX_OPTION_BYTES = 40;
    public static final int MAX_SACK_BLOCKS = 4;

    private static final int ACE_SHIFT = 6;

    public int sequence;
    public int acknowledgment;
    public int flags;

    /** The 16-bit window, before scaling. */
    public int window;

    public int maxSegmentBytes = ABSENT;
    public int windowScale = ABSENT;
    public boolean sackPermitted;

    public boolean hasTimestamp;
    public int timestamp;
    public int timestampEcho;

    /** The kind of the Accurate ECN option (172 or 174), or {@link #ABSENT}. */
    public int accEcnKind = ABSENT;

    /** The option's 24-bit counters EE0B, ECEB and EE1B, each {@link #ABSENT} where the option omits it. */
    public int ect0Bytes = ABSENT;

    public int ceBytes = ABSENT;
    public int ect1Bytes = ABSENT;

    private int sackBlocks;
    private final int[] sackEdges = new int[2 * MAX_SACK_BLOCKS];

    TcpHeader() {}

    /** Removes every flag and option. */
    public void clear() {
        flags = 0;
        maxSegmentBytes = ABSENT;
        windowScale = ABSENT;
        sackPermitted = false;
        hasTimestamp = false;
        sackBlocks = 0;
        clearAccEcnOption();
    }

    public void clearAccEcnOption() {
        accEcnKind = ABSENT;
        ect0Bytes = ABSENT;
        ceBytes = ABSENT;
        ect1Bytes = ABSENT;
    }

    /** Whether any of these flags is set. */
    public boolean has(int anyOf) {
        return (flags & anyOf) != 0;
    }

    /** The flags AE, CWR and ECE as one number, with AE the highest bit. */
    public int ace() {
        return (flags >> ACE_SHIFT) & 7;
    }

    public void setAce(int value) {
        flags = (flags & ~(AE | CWR | ECE)) | ((value & 7) << ACE_SHIFT);
    }

    public int sackBlocks() {
        return sackBlocks;
    }

    public int sackStart(int block) {
        return sackEdges[2 * block];
    }

    public int sackEnd(int block) {
        return sackEdges[2 * block + 1];
    }

    public void addSack(int start, int end) {
        sackEdges[2 * sackBlocks] = start;
        sackEdges[2 * sackBlocks + 1] = end;
        sackBlocks++;
    }

    /** The options' length, before padding. */
    public int optionBytes() {
        int bytes = (hasTimestamp ? 10 : 0) + (sackBlocks > 0 ? 2 + 8 * sackBlocks : 0);
        if (has(SYN)) {
            bytes += (maxSegmentBytes == ABSENT ? 0 : 4) + (windowScale == ABSENT ? 0 : 3) + (sackPermitted ? 2 : 0);
        }
        if (accEcnKind != ABSENT) {
            bytes += 2 + (ect0Bytes == ABSENT ? 0 : 3) + (ceBytes == ABSENT ? 0 : 3) + (ect1Bytes == ABSENT ? 0 : 3);
        }
        return bytes;
    }

    /** The header's length, with options and padding. */
    public int bytes() {
        return 20 + ((optionBytes() + 3) & ~3);
    }
}
