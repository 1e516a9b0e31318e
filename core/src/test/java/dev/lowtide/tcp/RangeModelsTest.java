package dev.lowtide.tcp;

import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The two structures that track ranges, against models that keep one entry per unit. */
class RangeModelsTest {
    @Property(tries = 200, seed = "2018")
    void reassemblyAgreesWithABitSet(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed);
        Reassembly reassembly = new Reassembly();
        BitSet model = new BitSet();
        SequenceSpace space = new SequenceSpace(-1);
        int inOrder = 0;
        for (int step = 0; step < 300; step++) {
            int from = inOrder + (random.chance(0.1) ? 0 : (int) random.below(400));
            int to = from + 1 + (int) random.below(random.chance(0.1) ? 60 : 6);
            check(reassembly.covers(from, to) == (model.nextClearBit(from) >= to));
            model.set(from, to);
            if (from == inOrder) {
                inOrder = (int) reassembly.advance(to);
                check(inOrder == model.nextClearBit(0));
            } else {
                reassembly.add(from, to);
            }
            check(reassembly.isEmpty() == (model.length() == inOrder));
            if (!reassembly.isEmpty()) {
                TcpHeader header = new Packet().tcp;
                reassembly.report(header, space, 4);
                check(from < inOrder || (header.sackStart(0) <= from && to <= header.sackEnd(0)));
                Set<Integer> starts = new HashSet<>();
                for (int i = 0; i < header.sackBlocks(); i++) {
                    int start = header.sackStart(i);
                    check(starts.add(start)
                            && model.get(start)
                            && !model.get(start - 1)
                            && model.nextClearBit(start) == header.sackEnd(i));
                }
            }
        }
    }

    private static final class Segment {
        final long start;
        final long end;
        boolean sacked;
        boolean lost;

        Segment(long start, long end) {
            this.start = start;
            this.end = end;
        }
    }

    @Property(tries = 200, seed = "6675")
    void theScoreboardAgreesWithAList(@ForAll long seed) {
        SeededRandom random = new SeededRandom(seed);
        Scoreboard board = new Scoreboard();
        List<Segment> model = new ArrayList<>();
        Delivery delivery = new Delivery();
        int first = 0;
        for (int step = 0; step < 500; step++) {
            long action = first == model.size() ? 0 : random.below(40);
            int index = first + (int) random.below(model.size() - first);
            long before = undeliveredBytes(model, first);
            delivery.reset(0);
            if (action < 18) {
                int length = random.chance(0.8) ? 10 : 1 + (int) random.below(10);
                model.add(new Segment(board.sent(), board.sent() + length));
                board.add(length, step);
                before += length;
            } else if (action < 20) {
                first += 1 + (index - first) / 3;
                board.acknowledge(model.get(first - 1).end, delivery);
            } else if (action < 27) {
                long from = model.get(index).start + (random.chance(0.2) ? 1 : 0);
                long to = Math.min(board.sent(), from + random.below(80));
                board.sack(from, to, delivery);
                for (Segment segment : model) {
                    if (segment.start >= from && segment.end <= to) {
                        segment.sacked = true;
                        segment.lost = false;
                    }
                }
            } else if (action < 34) {
                check(board.isInFlight(index) == !(model.get(index).sacked || model.get(index).lost));
                if (board.isInFlight(index)) {
                    board.markLost(index);
                    model.get(index).lost = true;
                }
            } else if (action < 39) {
                long lost = board.nextLost();
                check(
                        lost == Scoreboard.NONE
                                ? model.stream().skip(first).noneMatch(segment -> segment.lost)
                                : lost >= first && model.get((int) lost).lost);
                if (lost != Scoreboard.NONE) {
                    board.onRetransmit(lost, step);
                    model.get((int) lost).lost = false;
                }
            } else if (random.chance(0.5)) {
                board.forgetLosses();
                model.forEach(segment -> segment.lost = false);
            } else {
                board.forgetSacks();
                model.forEach(segment -> segment.sacked = false);
                before = undeliveredBytes(model, first);
            }
            long flightBytes = 0;
            int sacked = 0;
            for (Segment segment : model.subList(first, model.size())) {
                flightBytes += segment.sacked || segment.lost ? 0 : segment.end - segment.start;
                sacked += segment.sacked ? 1 : 0;
            }
            check(board.flightBytes() == flightBytes && board.sackedSegments() == sacked);
            check(delivery.bytes == before - undeliveredBytes(model, first));
        }
    }

    private static long undeliveredBytes(List<Segment> model, int first) {
        long bytes = 0;
        for (Segment segment : model.subList(first, model.size())) {
            bytes += segment.sacked ? 0 : segment.end - segment.start;
        }
        return bytes;
    }

    private static void check(boolean agrees) {
        if (!agrees) {
            throw new AssertionError("differs from the model");
        }
    }
}
