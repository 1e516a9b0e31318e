package dev.lowtide.udp;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** The server's side for any number of clients: it receives their streams, sends those they ask for, and answers pings. */
public final class Responder implements DatagramEndpoint {
    /** Beyond this many, the one that has been silent longest is forgotten; it recovers if it goes on. */
    public static final int MAX_CLIENTS = 1024;

    /** The most streams that it sends at once. */
    public static final int MAX_STREAMS = 64;

    /** A client that has been silent this long is forgotten. */
    public static final long SILENCE_NANOS = 10_000_000_000L;

    private static final long SWEEP_NANOS = 500_000_000;

    /** Hears of clients. Flows are those towards the client. */
    public interface Listener {
        default FlowObserver onStart(FlowKey flow, boolean sending) {
            return FlowObserver.NONE;
        }

        /** Data has arrived for the first time. */
        default void onData(Packet packet, UdpMessage header) {}

        default void onEnd(FlowKey flow, FlowObserver observer) {}
    }

    /**
     * What a responder does.
     *
     * @param defaults for peers that send no request; its cap also bounds those that do
     * @param sends whether it sends streams and answers pings, or only receives
     */
    public record Config(Request defaults, boolean sends) {}

    private final Config config;
    private final IntSupplier secrets;
    private final Listener listener;
    private final Map<FlowKey, Client> clients = new LinkedHashMap<>(16, 0.75f, true);
    private final List<Client> timed = new ArrayList<>();
    private final ArrayDeque<Client> ready = new ArrayDeque<>();
    private final UdpMessage message = new UdpMessage();
    private int streams;
    private long sweepNanos = NEVER;
    private FlowKey pingFlow = FlowKey.NONE;
    private FlowKey pingAnswerFlow = FlowKey.NONE;
    private boolean pingDue;
    private int pingId;
    private int pingSeenClass;
    private int pingAnswerClass;
    private long pingArrivalNanos;

    /** {@code secrets} must be unpredictable on a real network. */
    public Responder(Config config, IntSupplier secrets, Listener listener) {
        this.config = config;
        this.secrets = secrets;
        this.listener = listener;
    }

    public int clients() {
        return clients.size();
    }

    @Override
    public boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        if (config.sends() && Ping.isQuestion(packet)) {
            notePing(packet, arrivalNanos);
            return false;
        }
        if (!message.parse(packet.payload(), 0, packet.payloadBytes)) {
            return true;
        }
        Client client = clients.get(packet.flow);
        boolean isTrigger = message.kind == MessageKind.ACK && message.receivedPackets == 0 && message.echo == 0;
        Request request = client == null || isTrigger
                ? Request.parse(packet.payload(), message.bytes(), packet.payloadBytes)
                : null;
        if (isTrigger && request != null && request.durationMillis() == 0) {
            if (client != null && client.receiver == null) {
                end(Objects.requireNonNull(clients.remove(packet.flow)));
            }
            return true;
        }
        if (client == null) {
            if (!message.kind.isData() && !(isTrigger && config.sends())) {
                return true;
            }
            client = admit(packet.flow, request, nowNanos);
        }
        client.creditBytes += packet.payloadBytes;
        if (client.stream == null || !message.kind.isData()) {
            client.heardNanos = nowNanos;
        }
        enqueue(client);
        UdpReceiver receiver = client.receiver;
        if (receiver != null) {
            UdpMessage header = receiver.accept(packet, arrivalNanos);
            if (header != null) {
                listener.onData(packet, header);
            }
            return receiver.mayDefer();
        }
        if (client.stream != null) {
            return client.stream.receive(packet, arrivalNanos, nowNanos);
        }
        Challenge challenge = Objects.requireNonNull(client.challenge);
        if (isTrigger) {
            challenge.repeat();
        } else if (!message.kind.isData() && streams < MAX_STREAMS && challenge.isMetBy(message, nowNanos)) {
            startStream(client, challenge, nowNanos);
        }
        return false;
    }

    private void notePing(Packet packet, long arrivalNanos) {
        if (!packet.flow.equals(pingFlow)) {
            pingFlow = packet.flow;
            pingAnswerFlow = pingFlow.reversed();
        }
        pingDue = true;
        pingId = Ping.id(packet);
        pingSeenClass = Ping.trafficClass(packet);
        pingAnswerClass = Ping.carriedClass(packet);
        pingArrivalNanos = arrivalNanos;
    }

    private Client admit(FlowKey from, @Nullable Request request, long nowNanos) {
        if (clients.size() == MAX_CLIENTS) {
            Iterator<Client> oldestFirst = clients.values().iterator();
            Client oldest = oldestFirst.next();
            while (oldest.stream != null) {
                oldest = oldestFirst.next();
            }
            oldestFirst.remove();
            end(oldest);
        }
        Client client = new Client(from.reversed());
        client.request = request;
        if (message.kind.isData()) {
            ReceiverConfig answers = (request == null ? config.defaults() : request).receiverConfig(request != null, 0);
            client.observer = listener.onStart(client.flow, false);
            client.receiver = new UdpReceiver(client.flow, answers, client.observer);
            if (answers.reportPeriodNanos() > 0) {
                timed.add(client);
            }
        } else {
            client.challenge = new Challenge(request != null, secrets);
        }
        clients.put(from, client);
        sweepNanos = Math.min(sweepNanos, nowNanos + SWEEP_NANOS);
        return client;
    }

    private void startStream(Client client, Challenge challenge, long nowNanos) {
        Request asked = client.request == null ? config.defaults().withUnknownFeedback() : client.request;
        int cap = config.defaults().capKilobitsPerSecond();
        if (cap > 0 && (asked.capKilobitsPerSecond() == 0 || asked.capKilobitsPerSecond() > cap)) {
            asked = asked.with(cap, asked.durationMillis());
        }
        client.observer = listener.onStart(client.flow, true);
        OutgoingStream stream = new OutgoingStream(
                client.flow, asked, challenge.nextSequence(), challenge.clockOrigin(), client.observer, nowNanos);
        stream.sender().continueFrom(message, Math.max(1, nowNanos - challenge.sentNanos()), nowNanos);
        client.stream = stream;
        streams++;
        timed.add(client);
    }

    private void end(Client client) {
        client.gone = true;
        timed.remove(client);
        streams -= client.stream == null ? 0 : 1;
        if (client.stream != null || client.receiver != null) {
            listener.onEnd(client.flow, client.observer);
        }
    }

    private void enqueue(Client client) {
        if (!client.queued) {
            client.queued = true;
            ready.add(client);
        }
    }

    /** Clients take turns, a packet each. */
    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        if (pingDue) {
            pingDue = false;
            Ping.answer(out, pingAnswerFlow, pingAnswerClass, pingId, pingSeenClass, nowNanos - pingArrivalNanos);
            return true;
        }
        for (Client client = ready.poll(); client != null; client = ready.poll()) {
            if (!client.gone && client.pollTransmit(out, nowNanos)) {
                ready.add(client);
                return true;
            }
            client.queued = false;
        }
        return false;
    }

    @Override
    public long nextDeadlineNanos() {
        long deadlineNanos = sweepNanos;
        for (int i = 0; i < timed.size(); i++) {
            deadlineNanos = Math.min(deadlineNanos, timed.get(i).nextDeadlineNanos());
        }
        return deadlineNanos;
    }

    @Override
    public void onDeadline(long nowNanos) {
        for (int i = 0; i < timed.size(); i++) {
            Client client = timed.get(i);
            if (client.nextDeadlineNanos() <= nowNanos) {
                if (client.stream != null) {
                    client.stream.onDeadline(nowNanos);
                }
                enqueue(client);
            }
        }
        if (nowNanos >= sweepNanos) {
            for (Iterator<Client> all = clients.values().iterator(); all.hasNext(); ) {
                Client client = all.next();
                if (nowNanos - client.heardNanos > SILENCE_NANOS
                        || (client.stream != null && client.stream.isOver(nowNanos))) {
                    all.remove();
                    end(client);
                }
            }
            sweepNanos = clients.isEmpty() ? NEVER : nowNanos + SWEEP_NANOS;
        }
    }
}
