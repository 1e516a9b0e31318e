package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;

/**
 * Reads and writes a {@link Timeline}'s segments: flags ({@code S F R}, and a dot for ACK), an optional {@code from:to}
 * in stream offsets (the SYN is at -1), and fields as {@code name=value}. An arriving segment repeats the last one's
 * {@code ack}, {@code win} and {@code ace}. Of a leaving one, only the flags and the named fields are compared.
 */
final class ScriptedPeer {
    static final int SEGMENT_BYTES = 1000;
    static final SequenceSpace OURS = new SequenceSpace(-2500);
    static final SequenceSpace THEIRS = new SequenceSpace(Integer.MAX_VALUE - 1500);
    private static final String FLAG_LETTERS = "FSR_.";

    private final Map<String, String> standing = new HashMap<>(Map.of("ack", "0", "win", "65535", "ace", "0"));
    private long next;
    private int clockOffset;

    /** Lets {@code echo} name the endpoint's timestamps by the time at which they were sent. */
    void learnClock(Packet packet, long nowNanos) {
        clockOffset = packet.tcp.timestamp - (int) (nowNanos / Wire.MS);
    }

    Packet build(List<String> words) {
        Map<String, String> fields = parse(words);
        standing.replaceAll(fields::getOrDefault);
        fields.putAll(standing);
        Packet packet = new Packet();
        TcpHeader header = packet.tcp;
        packet.flow = Wire.FLOW.reversed();
        packet.ecn = Ecn.valueOf(fields.getOrDefault("ecn", "NOT_ECT"));
        words.get(0).chars().forEach(letter -> header.flags |= 1 << FLAG_LETTERS.indexOf(letter));
        header.setAce(number(fields, "ace", 0));
        long start = number(fields, "seq", header.has(TcpHeader.SYN) ? -1 : (int) next);
        packet.payloadBytes = number(fields, "len", 0);
        if (packet.payloadBytes > 0 || header.has(TcpHeader.FIN)) {
            next = Math.max(next, start + packet.payloadBytes + (header.flags & TcpHeader.FIN));
        }
        header.sequence = THEIRS.sequence(start);
        header.acknowledgment = OURS.sequence(number(fields, "ack", 0));
        header.window = number(fields, "win", 0);
        header.hasTimestamp = fields.containsKey("ts");
        header.timestamp = number(fields, "ts", 0);
        header.timestampEcho = clockOffset + number(fields, "echo", 0);
        if (header.has(TcpHeader.SYN)) {
            header.maxSegmentBytes = number(fields, "mss", SEGMENT_BYTES + (header.hasTimestamp ? 12 : 0));
            header.windowScale = number(fields, "scale", 0);
            header.sackPermitted = number(fields, "sackok", 1) == 1;
        }
        if (fields.containsKey("sack")) {
            for (String block : fields.get("sack").split(",", -1)) {
                String[] edges = block.split(":", -1);
                header.addSack(OURS.sequence(Long.parseLong(edges[0])), OURS.sequence(Long.parseLong(edges[1])));
            }
        }
        header.ect0Bytes = number(fields, "e0b", TcpHeader.ABSENT);
        header.ceBytes = number(fields, "ceb", TcpHeader.ABSENT);
        header.ect1Bytes = number(fields, "e1b", TcpHeader.ABSENT);
        header.accEcnKind = number(fields, "option", fields.containsKey("e1b") ? 174 : TcpHeader.ABSENT);
        return packet;
    }

    /** A range longer than a segment stands for a run of full segments. */
    void expect(List<String> words, Queue<Packet> sent) {
        Map<String, String> fields = parse(words);
        int left = number(fields, "len", 0);
        do {
            int length = Math.min(left, SEGMENT_BYTES);
            fields.put("len", String.valueOf(length));
            assertThat(sent).as("segments sent").isNotEmpty();
            Map<String, String> actual = describe(sent.remove());
            actual.keySet().retainAll(fields.keySet());
            if (!actual.equals(fields)) {
                throw new AssertionError("sent " + actual);
            }
            fields.put("seq", String.valueOf(number(fields, "seq", 0) + length));
            left -= length;
        } while (left > 0);
    }

    static Map<String, String> describe(Packet packet) {
        TcpHeader header = packet.tcp;
        Map<String, String> fields = new TreeMap<>();
        StringBuilder flags = new StringBuilder();
        "SFR."
                .chars()
                .filter(letter -> header.has(1 << FLAG_LETTERS.indexOf(letter)))
                .forEach(flags::appendCodePoint);
        List<String> blocks = new ArrayList<>();
        for (int i = 0; i < header.sackBlocks(); i++) {
            blocks.add(THEIRS.offset(header.sackStart(i), 0) + ":" + THEIRS.offset(header.sackEnd(i), 0));
        }
        Map.of(
                        "flags",
                        flags,
                        "seq",
                        OURS.offset(header.sequence, 0),
                        "len",
                        packet.payloadBytes,
                        "ack",
                        THEIRS.offset(header.acknowledgment, 0),
                        "win",
                        header.window,
                        "ace",
                        header.ace(),
                        "ecn",
                        packet.ecn,
                        "sack",
                        blocks.isEmpty() ? "none" : String.join(",", blocks))
                .forEach((name, value) -> fields.put(name, value.toString()));
        Map.of(
                        "mss",
                        header.maxSegmentBytes,
                        "scale",
                        header.windowScale,
                        "sackok",
                        header.sackPermitted ? 1 : 0,
                        "echo",
                        header.hasTimestamp ? header.timestampEcho : TcpHeader.ABSENT,
                        "option",
                        header.accEcnKind,
                        "e0b",
                        header.ect0Bytes,
                        "ceb",
                        header.ceBytes,
                        "e1b",
                        header.ect1Bytes)
                .forEach((name, value) -> fields.put(name, value == TcpHeader.ABSENT ? "none" : value.toString()));
        return fields;
    }

    private static Map<String, String> parse(List<String> words) {
        Map<String, String> fields = new HashMap<>(Map.of("flags", words.get(0)));
        for (String word : words.subList(1, words.size())) {
            String[] parts = word.split(word.contains("=") ? "=" : ":", -1);
            if (word.contains("=")) {
                fields.put(parts[0], parts[1]);
            } else {
                fields.put("seq", parts[0]);
                fields.put("len", String.valueOf(Integer.parseInt(parts[1]) - Integer.parseInt(parts[0])));
            }
        }
        return fields;
    }

    private static int number(Map<String, String> fields, String name, int otherwise) {
        String text = fields.get(name);
        return text == null ? otherwise : text.equals("none") ? TcpHeader.ABSENT : Integer.parseInt(text);
    }
}
