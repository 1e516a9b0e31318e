package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;

/**
 * Our message for path tests, which the responder answers at once with one of the same size: a type (32 asks, 33
 * answers), a magic number, an identifier, the traffic class that the answer is to have or that the question arrived
 * with, and the microseconds for which the responder held it.
 */
public final class Ping {
    private static final int BYTES = 14;
    private static final byte QUESTION = 32;
    private static final byte ANSWER = 33;

    /** "LTp1" */
    private static final int MAGIC = 0x4c547031;

    private Ping() {}

    /** The Diffserv and ECN fields as one byte. */
    public static int trafficClass(Packet packet) {
        return packet.dscp << 2 | packet.ecn.bits();
    }

    public static void ask(Packet out, FlowKey flow, int trafficClass, int id, int answerClass) {
        write(out, flow, trafficClass, QUESTION, id, answerClass, 0);
    }

    static boolean isQuestion(Packet packet) {
        return is(packet, QUESTION);
    }

    public static boolean isAnswer(Packet packet) {
        return is(packet, ANSWER);
    }

    static void answer(Packet out, FlowKey flow, int trafficClass, int id, int seenClass, long heldNanos) {
        write(out, flow, trafficClass, ANSWER, id, seenClass, (int) (heldNanos / 1000));
    }

    public static int id(Packet packet) {
        return BigEndian.get32(packet.payload(), 5);
    }

    public static int carriedClass(Packet packet) {
        return packet.payload()[9] & 0xff;
    }

    public static long heldNanos(Packet packet) {
        return BigEndian.get32(packet.payload(), 10) * 1000L;
    }

    private static boolean is(Packet packet, byte type) {
        return packet.payloadBytes == BYTES
                && packet.payload()[0] == type
                && BigEndian.get32(packet.payload(), 1) == MAGIC;
    }

    private static void write(
            Packet out, FlowKey flow, int trafficClass, byte type, int id, int carried, int heldMicros) {
        byte[] bytes = Envelope.address(out, flow, Ecn.ofBits(trafficClass), trafficClass >> 2, BYTES);
        bytes[0] = type;
        BigEndian.put32(bytes, 1, MAGIC);
        BigEndian.put32(bytes, 5, id);
        bytes[9] = (byte) carried;
        BigEndian.put32(bytes, 10, heldMicros);
    }
}
