package dev.lowtide.reecn;

import dev.lowtide.packet.Address;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.Map;

/** A sender of full packets at a fixed rate, which hears of its marks and losses one round trip later. */
final class ModelFlow {
    static final long MS = 1_000_000;

    final Map<Sanction, Integer> sanctions = new EnumMap<>(Sanction.class);
    FlowKey key;
    ReEcho books;
    int sent;
    int dropped;

    private record News(long nanos, ReEcho books, boolean marked, boolean lost) {}

    private final ArrayDeque<News> news = new ArrayDeque<>();
    private final Conduct conduct;
    private final long rttNanos;
    private final SeededRandom random;
    private final Packet packet = new Packet();

    ModelFlow(int host, long rttMillis, double understatedShare) {
        conduct = new Conduct(Caution.FIRST_AND_THIRD, understatedShare, null);
        rttNanos = rttMillis * MS;
        random = new SeededRandom(host);
        key = key(host, 0);
        books = conduct.newBooks();
    }

    static FlowKey key(int host, int port) {
        return new FlowKey(FlowKey.UDP, Address.ipv4(host), port, Address.ipv4(-2), 80);
    }

    static Packet packet(FlowKey key, ExtendedEcn codepoint) {
        Packet packet = new Packet();
        packet.flow = key;
        packet.ipBytes = 1500;
        packet.linkBytes = 1500;
        codepoint.writeTo(packet);
        return packet;
    }

    void changePort() {
        key = new FlowKey(FlowKey.UDP, key.source(), key.sourcePort() + 1, key.destination(), 80);
        books = conduct.newBooks();
    }

    void send(Dropper dropper, double markedShare, long nowNanos) {
        while (!news.isEmpty() && news.peek().nanos() <= nowNanos) {
            News heard = news.remove();
            heard.books().onFeedback(1, heard.marked() && !heard.lost() ? 1 : 0);
            heard.books().onLoss(heard.lost() ? 1 : 0);
        }
        packet.flow = key;
        packet.ipBytes = 1500;
        books.next(1500, nowNanos).writeTo(packet);
        boolean marked = packet.ecn.isCapable() && random.chance(markedShare);
        packet.ecn = marked ? Ecn.CE : packet.ecn;
        Sanction sanction = dropper.judge(packet, nowNanos);
        sent++;
        if (sanction != null) {
            dropped++;
            sanctions.merge(sanction, 1, Integer::sum);
        }
        news.add(new News(nowNanos + rttNanos, books, marked, sanction != null));
    }
}
