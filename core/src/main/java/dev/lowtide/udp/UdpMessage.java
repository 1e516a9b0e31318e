package dev.lowtide.udp;

import static dev.lowtide.udp.BigEndian.get16;
import static dev.lowtide.udp.BigEndian.get32;
import static dev.lowtide.udp.BigEndian.put16;
import static dev.lowtide.udp.BigEndian.put32;

import java.util.Arrays;

/**
 * One message of udp_prague as decoded fields, to be reused. All are big-endian and packed, after one byte of type:
 *
 * <pre>
 * DATA    timestamp echo sequence, payload
 * FRAME   timestamp echo sequence frameNumber frameOffset frameBytes, payload
 * ACK     sequence timestamp echo received marked lost, ecnError (1 byte)
 * REPORT  sequence, count (2 bytes), entries (2 bytes each) [received marked lost]
 * </pre>
 *
 * <p>Every 32-bit field wraps. The totals after a report are our addition, sent only to a peer that asked for them.
 */
public final class UdpMessage {
    /** As many entries as udp_prague's buffer takes. */
    public static final int MAX_ENTRIES = 2048;

    static final int TOTALS_BYTES = 12;

    public MessageKind kind = MessageKind.DATA;

    /** Of this data packet, counted from 1; of the packet that caused an ACK; of a report's first entry. */
    public int sequence;

    /** The sender's clock in microseconds. Reports have none. */
    public int timestamp;

    /** The peer's latest timestamp plus the time since it arrived, or 0 if none has. */
    public int echo;

    public int frameNumber;

    /** How much of the frame was sent before this packet. Frames count whole datagrams, with these headers. */
    public int frameOffset;

    public int frameBytes;

    /** Whether the next three are present: always in an ACK, and in some reports. */
    public boolean hasTotals;

    public int receivedPackets;
    public int markedPackets;

    /** Gaps in the sequence. This total falls again when a late packet fills one. */
    public int lostPackets;

    /** In an ACK: some packet has arrived as neither ECT(1) nor CE. */
    public boolean ecnError;

    /** How many entries a report has. */
    public int entries;

    private char[] entryBits = new char[0];

    /** An empty data message. */
    public UdpMessage() {}

    /** The report on packet {@code sequence + index}, to be read with {@link Report}. */
    public int entry(int index) {
        return entryBits[index];
    }

    public void addEntry(int entry) {
        if (entries == entryBits.length) {
            entryBits = Arrays.copyOf(entryBits, Math.max(64, 2 * entries));
        }
        entryBits[entries++] = (char) entry;
    }

    /** The length without payload. */
    public int bytes() {
        return kind.headerBytes() + (kind == MessageKind.REPORT ? 2 * entries + (hasTotals ? TOTALS_BYTES : 0) : 0);
    }

    /** Reads a datagram, or returns false if it is no whole message. A data message's payload may be cut off. */
    public boolean parse(byte[] bytes, int offset, int length) {
        MessageKind found = length == 0 ? null : MessageKind.of(bytes[offset]);
        if (found == null || length < found.headerBytes()) {
            return false;
        }
        kind = found;
        entries = 0;
        hasTotals = false;
        switch (found) {
            case DATA, FRAME -> {
                timestamp = get32(bytes, offset + 1);
                echo = get32(bytes, offset + 5);
                sequence = get32(bytes, offset + 9);
                if (found == MessageKind.FRAME) {
                    frameNumber = get32(bytes, offset + 13);
                    frameOffset = get32(bytes, offset + 17);
                    frameBytes = get32(bytes, offset + 21);
                }
            }
            case ACK -> {
                sequence = get32(bytes, offset + 1);
                timestamp = get32(bytes, offset + 5);
                echo = get32(bytes, offset + 9);
                parseTotals(bytes, offset + 13);
                ecnError = bytes[offset + 25] != 0;
            }
            case REPORT -> {
                sequence = get32(bytes, offset + 1);
                int count = get16(bytes, offset + 5);
                int end = found.headerBytes() + 2 * count;
                if (count > MAX_ENTRIES || end > length) {
                    return false;
                }
                for (int at = found.headerBytes(); at < end; at += 2) {
                    addEntry(get16(bytes, offset + at));
                }
                if (length == end + TOTALS_BYTES) {
                    parseTotals(bytes, offset + end);
                }
            }
        }
        return true;
    }

    private void parseTotals(byte[] bytes, int at) {
        hasTotals = true;
        receivedPackets = get32(bytes, at);
        markedPackets = get32(bytes, at + 4);
        lostPackets = get32(bytes, at + 8);
    }

    /** Writes the message, and returns {@link #bytes}. */
    public int emit(byte[] bytes, int offset) {
        bytes[offset] = (byte) kind.type();
        switch (kind) {
            case DATA, FRAME -> {
                put32(bytes, offset + 1, timestamp);
                put32(bytes, offset + 5, echo);
                put32(bytes, offset + 9, sequence);
                if (kind == MessageKind.FRAME) {
                    put32(bytes, offset + 13, frameNumber);
                    put32(bytes, offset + 17, frameOffset);
                    put32(bytes, offset + 21, frameBytes);
                }
            }
            case ACK -> {
                put32(bytes, offset + 1, sequence);
                put32(bytes, offset + 5, timestamp);
                put32(bytes, offset + 9, echo);
                emitTotals(bytes, offset + 13);
                bytes[offset + 25] = (byte) (ecnError ? 1 : 0);
            }
            case REPORT -> {
                put32(bytes, offset + 1, sequence);
                put16(bytes, offset + 5, entries);
                int at = offset + kind.headerBytes();
                for (int index = 0; index < entries; index++, at += 2) {
                    put16(bytes, at, entryBits[index]);
                }
                if (hasTotals) {
                    emitTotals(bytes, at);
                }
            }
        }
        return bytes();
    }

    private void emitTotals(byte[] bytes, int at) {
        put32(bytes, at, receivedPackets);
        put32(bytes, at + 4, markedPackets);
        put32(bytes, at + 8, lostPackets);
    }
}
