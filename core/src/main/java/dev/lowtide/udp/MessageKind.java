package dev.lowtide.udp;

import org.jspecify.annotations.Nullable;

/** The four messages of udp_prague, which their first byte tells apart. */
public enum MessageKind {
    DATA(1, 13),
    /** Data that is part of a video frame. */
    FRAME(2, 25),
    /** The receiver's running totals. */
    ACK(17, 26),
    /** The fate of each packet of a range, after RFC 8888 §3.1. */
    REPORT(18, 7);

    private final int type;
    private final int headerBytes;

    MessageKind(int type, int headerBytes) {
        this.type = type;
        this.headerBytes = headerBytes;
    }

    static @Nullable MessageKind of(int type) {
        return switch (type) {
            case 1 -> DATA;
            case 2 -> FRAME;
            case 17 -> ACK;
            case 18 -> REPORT;
            default -> null;
        };
    }

    int type() {
        return type;
    }

    /** The length of the fields that every such message has. */
    public int headerBytes() {
        return headerBytes;
    }

    public boolean isData() {
        return this == DATA || this == FRAME;
    }
}
