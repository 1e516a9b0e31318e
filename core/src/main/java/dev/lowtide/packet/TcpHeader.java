package dev.lowtide.packet;

import java.util.Objects;

/** The fields and options of a TCP header, with the values that they have on the wire. */
public final class TcpHeader {
    /** Flag: the sender has no more data. */
    public static final int FIN = 0x01;

    /** Flag: synchronise sequence numbers. */
    public static final int SYN = 0x02;

    /** Flag: reset the connection. */
    public static final int RST = 0x04;

    /** Flag: push the data to the application. */
    public static final int PSH = 0x08;

    /** Flag: {@link #acknowledgment} is meaningful. */
    public static final int ACK = 0x10;

    /** Flag: ECN echo (RFC 3168). */
    public static final int ECE = 0x40;

    /** Flag: congestion window reduced (RFC 3168). */
    public static final int CWR = 0x80;

    /** Flag: Accurate ECN. */
    public static final int AE = 0x100;

    /** The value of an option or option field that the segment does not carry. */
    public static final int ABSENT = -1;

    /** The room for options. */
    public static final int MAX_OPTION_BYTES = 40;

    /** The most SACK blocks that fit. */
    public static final int MAX_SACK_BLOCKS = 4;

    private static final int ACE_SHIFT = 6;

    /** The sequence number, unsigned. */
    public int sequence;

    /** The next sequence number expected, unsigned. */
    public int acknowledgment;

    /** The flags that are set, such as {@code SYN | ACK}. */
    public int flags;

    /** The 16-bit window, before scaling. */
    public int window;

    /** The MSS option, or {@link #ABSENT}. */
    public int maxSegmentBytes = ABSENT;

    /** The window scale option's shift, or {@link #ABSENT}. */
    public int windowScale = ABSENT;

    /** Whether the SACK-permitted option is present. */
    public boolean sackPermitted;

    /** Whether the timestamps option is present (RFC 7323). */
    public boolean hasTimestamp;

    /** That option's TSval. */
    public int timestamp;

    /** That option's TSecr. */
    public int timestampEcho;

    /** The kind of the Accurate ECN option (172 or 174), or {@link #ABSENT}. */
    public int accEcnKind = ABSENT;

    /** The option's 24-bit counters EE0B, ECEB and EE1B, each {@link #ABSENT} where the option omits it. */
    public int ect0Bytes = ABSENT;

    /** ECEB; see {@link #ect0Bytes}. */
    public int ceBytes = ABSENT;

    /** EE1B; see {@link #ect0Bytes}. */
    public int ect1Bytes = ABSENT;

    private int sackBlocks;
    /** Each block's start and end. An array would be one more object to fetch for every packet. */
    private long firstSack;

    private long secondSack;
    private long thirdSack;
    private long fourthSack;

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

    /** Removes the Accurate ECN option. */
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

    /** Sets the three flags that {@link #ace} reads. */
    public void setAce(int value) {
        flags = (flags & ~(AE | CWR | ECE)) | ((value & 7) << ACE_SHIFT);
    }

    /** How many SACK blocks there are. */
    public int sackBlocks() {
        return sackBlocks;
    }

    /** The first sequence number of a block; blocks count from 0. */
    public int sackStart(int block) {
        return (int) (sack(block) >> Integer.SIZE);
    }

    /** The sequence number that follows a block. */
    public int sackEnd(int block) {
        return (int) sack(block);
    }

    /** Appends a block to fewer than {@link #MAX_SACK_BLOCKS}. */
    public void addSack(int start, int end) {
        long edges = (long) start << Integer.SIZE | Integer.toUnsignedLong(end);
        switch (Objects.checkIndex(sackBlocks, MAX_SACK_BLOCKS)) {
            case 0 -> firstSack = edges;
            case 1 -> secondSack = edges;
            case 2 -> thirdSack = edges;
            default -> fourthSack = edges;
        }
        sackBlocks++;
    }

    private long sack(int block) {
        return switch (Objects.checkIndex(block, MAX_SACK_BLOCKS)) {
            case 0 -> firstSack;
            case 1 -> secondSack;
            case 2 -> thirdSack;
            default -> fourthSack;
        };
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
