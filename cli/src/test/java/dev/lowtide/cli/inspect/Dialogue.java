package dev.lowtide.cli.inspect;

import java.nio.ByteOrder;

/** A TCP connection as captured at its client, which sends the data. Sequence numbers wrap early on. */
final class Dialogue {
    static final int CLIENT_PORT = 40000;
    static final int SEGMENT_BYTES = 1000;
    static final int RTT_MILLIS = 20;

    /** The flags AE, CWR and ECE. */
    static final int ECE = 0b001;

    static final int CWR = 0b010;

    private static final int SYN = 0x02;
    private static final int ACK = 0x10;

    final CaptureFile file = CaptureFile.pcap(CaptureFile.RAW, ByteOrder.LITTLE_ENDIAN, false, 128);
    private long nowNanos;
    private int sequence = -5000;

    static Dialogue accurate() {
        return new Dialogue().syn(Hex.NOT_ECT, 0b111).synAck(0b010, "").send(Hex.NOT_ECT, 0b010, 0);
    }

    static Dialogue classic() {
        return new Dialogue().syn(Hex.NOT_ECT, 0b011).synAck(0b001, "").send(Hex.NOT_ECT, 0, 0);
    }

    Dialogue syn(int ecn, int ace) {
        return add(1, ecn, Hex.tcp(CLIENT_PORT, 80, sequence - 1, 0, SYN | ace << 6, "020403e8"));
    }

    Dialogue synAck(int ace, String options) {
        return pause(RTT_MILLIS)
                .add(2, Hex.NOT_ECT, Hex.tcp(80, CLIENT_PORT, 0, sequence, SYN | ACK | ace << 6, "020403e8" + options));
    }

    Dialogue send(int ecn, int ace, int bytes) {
        add(1, ecn, Hex.tcp(CLIENT_PORT, 80, sequence, 1, ACK | ace << 6, "") + Hex.zeros(bytes));
        return skip(bytes);
    }

    Dialogue data(int ecn, int ace, int segments) {
        for (int segment = 0; segment < segments; segment++) {
            send(ecn, ace, SEGMENT_BYTES);
        }
        return this;
    }

    /** Moves the client's sequence number without sending. */
    Dialogue skip(int bytes) {
        sequence += bytes;
        return this;
    }

    /** Acknowledges everything, a round trip later. */
    Dialogue ack(int ace, String options) {
        return pause(RTT_MILLIS)
                .add(2, Hex.NOT_ECT, Hex.tcp(80, CLIENT_PORT, 1, sequence, ACK | (ace & 7) << 6, options));
    }

    Dialogue pause(int millis) {
        nowNanos += millis * 1_000_000L;
        return this;
    }

    private Dialogue add(int from, int ecn, String segment) {
        file.record(nowNanos, Hex.ipv4(from, 3 - from, ecn, Hex.TCP, segment));
        return this;
    }
}
