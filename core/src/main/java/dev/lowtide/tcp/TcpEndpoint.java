package dev.lowtide.tcp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import dev.lowtide.packet.TcpHeader;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One end of one TCP connection, from its opening to its close (RFC 9293 §3.10). */
public final class TcpEndpoint implements Endpoint {
    /** Why a connection ended early. */
    public enum Failure {
        REFUSED,
        RESET,
        TIMED_OUT,
        ABORTED
    }

    /** Twice the longest life of a segment, as Linux has it. */
    private static final long TIME_WAIT_NANOS = 60_000_000_000L;

    private final TcpConfig config;
    private final CongestionControl control;
    private final SendBuffer buffer;
    private final int initialSequence;
    private final SeededRandom random;
    private final boolean passive;

    private Handshake handshake;
    private FlowKey flow;
    private TcpState state;
    private @Nullable Agreement agreed;
    private @Nullable Connection connection;
    private @Nullable Prediction prediction;
    private @Nullable Reset reset;
    private @Nullable Failure failure;
    private long timeWaitEndNanos = NEVER;

    private TcpEndpoint(
            TcpConfig config,
            FlowKey flow,
            TcpState state,
            int initialSequence,
            CongestionControl control,
            SeededRandom random) {
        this.config = config;
        this.flow = flow;
        this.state = state;
        this.initialSequence = initialSequence;
        this.control = control;
        this.random = random;
        passive = state == TcpState.LISTEN;
        buffer = new SendBuffer(config);
        handshake = new Handshake(config, initialSequence, control, random);
    }

    /** Opens a connection. On a real network, the initial sequence number must be unpredictable (RFC 6528). */
    public static TcpEndpoint connect(
            TcpConfig config, FlowKey flow, int initialSequence, CongestionControl control, SeededRandom random) {
        TcpEndpoint endpoint = new TcpEndpoint(config, flow, TcpState.SYN_SENT, initialSequence, control, random);
        endpoint.handshake.sendNow();
        return endpoint;
    }

    /** Waits for one connection. The driver passes on only segments for this address and port. */
    public static TcpEndpoint listen(
            TcpConfig config, int initialSequence, CongestionControl control, SeededRandom random) {
        return new TcpEndpoint(config, FlowKey.NONE, TcpState.LISTEN, initialSequence, control, random);
    }

    /** Queues as many of the bytes as fit, and returns how many that was. */
    public int write(byte[] from, int start, int length) {
        int taken = buffer.write(from, start, length, acknowledgedBytes());
        checkPrediction();
        return taken;
    }

    /** Queues a length of data, on a connection that carries no payload. */
    public void offer(long bytes) {
        buffer.offer(bytes);
        checkPrediction();
    }

    /** Takes bytes that have arrived in order; returns 0 if none has, and -1 at the end of the stream. */
    public int read(byte[] into, int start, int length) {
        if (connection == null) {
            return 0;
        }
        int taken = connection.receiver.isDrained() ? -1 : connection.receiver.read(into, start, length);
        checkPrediction();
        return taken;
    }

    /** Ends the outgoing stream after what is queued. Data can still arrive. */
    public void close() {
        buffer.close();
        if (state == TcpState.LISTEN) {
            state = TcpState.CLOSED;
        }
        followStreams(NEVER);
        checkPrediction();
    }

    /** Ends the outgoing stream after what has already been sent. */
    public void closeNow() {
        buffer.truncate(connection == null ? 0 : connection.sender.sent());
        close();
    }

    /** Resets the connection. */
    public void abort() {
        if (agreed != null && state != TcpState.CLOSED && state != TcpState.TIME_WAIT) {
            reset().abort(flow, connection == null ? agreed.ours().sequence(0) : connection.nextSequence());
        }
        fail(Failure.ABORTED);
    }

    public TcpState state() {
        return state;
    }

    /** The outgoing direction's key; {@link FlowKey#NONE} while listening. */
    public FlowKey flow() {
        return flow;
    }

    public Optional<Failure> failure() {
        return Optional.ofNullable(failure);
    }

    /** The feedback that was negotiated, once that has happened. */
    public Optional<FeedbackScheme> feedback() {
        return agreed == null ? Optional.empty() : Optional.of(agreed.feedback().scheme());
    }

    public Optional<EcnFault> ecnFault() {
        return Optional.ofNullable(connection == null ? null : connection.sender.fault());
    }

    /** Payload that has arrived in order. */
    public long receivedBytes() {
        return connection == null ? 0 : connection.receiver.inOrderBytes();
    }

    public long acknowledgedBytes() {
        return connection == null ? 0 : Math.min(connection.sender.acknowledged(), buffer.written());
    }

    /** Payload that is queued or on its way. */
    public long unacknowledgedBytes() {
        return buffer.written() - acknowledgedBytes();
    }

    /** Payload that is queued and has not been sent once. */
    public long unsentBytes() {
        return Math.max(0, buffer.written() - (connection == null ? 0 : connection.sender.sent()));
    }

    public long retransmissions() {
        return connection == null ? 0 : connection.sender.retransmissions();
    }

    /** The marks that the congestion control has been told of. RFC 3168's feedback tells of one per window. */
    public long marksFedBack() {
        return connection == null ? 0 : connection.sender.marksFedBack();
    }

    /** The smoothed round trip, or 0 before the first sample. */
    public long smoothedRttNanos() {
        return connection == null ? 0 : connection.sender.smoothedRttNanos();
    }

    /** The round trip that the last ACK measured, once; otherwise 0. */
    public long takeRttSample() {
        return connection == null ? 0 : connection.sender.takeRttSample();
    }

    @Override
    public void receive(Packet packet, long nowNanos) {
        if (prediction == null || !prediction.receive(packet, nowNanos)) {
            receiveUnpredicted(packet, nowNanos);
        }
    }

    private void receiveUnpredicted(Packet packet, long nowNanos) {
        endPrediction();
        if (connection != null && state != TcpState.CLOSED) {
            connection.receive(packet, nowNanos);
            if ((state != TcpState.ESTABLISHED
                            && (state != TcpState.FIN_WAIT_1 || connection.sender.isFinAcknowledged()))
                    || packet.tcp.has(TcpHeader.FIN | TcpHeader.RST)
                    || connection.receiver.isFinished()) {
                afterSegment(connection, packet, nowNanos);
            } else if (reset == null) {
                prediction = connection.predict(packet);
            }
        } else if (state == TcpState.SYN_RECEIVED && agreed != null) {
            receiveAfterSyn(packet, agreed, nowNanos);
        } else if (state == TcpState.CLOSED
                || (packet.tcp.has(TcpHeader.ACK) && (passive || !handshake.isAcknowledgedBy(packet.tcp)))) {
            reset().answer(packet);
        } else if (packet.tcp.has(TcpHeader.RST)) {
            if (packet.tcp.has(TcpHeader.ACK)) {
                fail(Failure.REFUSED);
            }
        } else if (packet.tcp.has(TcpHeader.SYN)) {
            receiveSyn(packet, nowNanos);
        }
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        return prediction != null ? prediction.poll(out, nowNanos) : pollUnpredicted(out, nowNanos);
    }

    /** A quick way to tell, of an end that only receives, that a poll would find nothing. False if in doubt. */
    public boolean isSilent() {
        return prediction instanceof PredictedData data && data.isSilent();
    }

    private boolean pollUnpredicted(Packet out, long nowNanos) {
        if (reset != null && reset.poll(out)) {
            return true;
        }
        if (state == TcpState.CLOSED) {
            return false;
        }
        return connection != null ? connection.poll(out, nowNanos) : handshake.poll(out, flow, agreed, nowNanos);
    }

    @Override
    public long nextDeadlineNanos() {
        return prediction != null ? prediction.deadlineNanos() : unpredictedDeadlineNanos();
    }

    private long unpredictedDeadlineNanos() {
        if (state == TcpState.CLOSED) {
            return NEVER;
        }
        if (connection == null) {
            return handshake.deadlineNanos();
        }
        return Math.min(timeWaitEndNanos, connection.deadlineNanos());
    }

    @Override
    public void onDeadline(long nowNanos) {
        if (prediction == null || !prediction.onDeadline(nowNanos)) {
            onUnpredictedDeadline(nowNanos);
        }
    }

    private void onUnpredictedDeadline(long nowNanos) {
        endPrediction();
        if (state == TcpState.CLOSED) {
            return;
        }
        if (connection == null) {
            handshake.onDeadline(nowNanos);
            if (handshake.timeouts() > config.maxTimeouts()) {
                giveUpHandshake(Failure.TIMED_OUT);
            }
        } else if (nowNanos >= timeWaitEndNanos) {
            state = TcpState.CLOSED;
        } else {
            connection.receiver.onDeadline(nowNanos);
            connection.sender.onDeadline(nowNanos);
            if (connection.sender.unansweredTries() > config.maxTimeouts()) {
                fail(Failure.TIMED_OUT);
            }
        }
    }

    private void checkPrediction() {
        if (prediction != null && !prediction.survives()) {
            endPrediction();
        }
    }

    private void endPrediction() {
        if (prediction != null) {
            prediction.end();
            prediction = null;
        }
    }

    private Reset reset() {
        if (reset == null) {
            reset = new Reset();
        }
        return reset;
    }

    private void receiveSyn(Packet syn, long nowNanos) {
        if (passive) {
            flow = syn.flow.reversed();
        }
        Agreement agreement = handshake.agree(syn, nowNanos);
        agreed = agreement;
        if (syn.tcp.has(TcpHeader.ACK)) {
            establish(agreement, syn.tcp, syn.tcp.window, nowNanos).receiver.ackNow();
        } else {
            state = TcpState.SYN_RECEIVED;
            handshake.sendNow();
        }
    }

    private void receiveAfterSyn(Packet packet, Agreement agreement, long nowNanos) {
        TcpHeader header = packet.tcp;
        long start = agreement.theirs().offset(header.sequence, 0);
        boolean repeatsSyn = header.has(TcpHeader.SYN) && start == -1;
        if (header.has(TcpHeader.RST)) {
            if (start == 0) {
                giveUpHandshake(Failure.REFUSED);
            }
        } else if (!repeatsSyn && (header.has(TcpHeader.SYN) || start < 0 || start > config.bufferBytes())) {
            handshake.sendNow();
        } else if (!header.has(TcpHeader.ACK)) {
            if (repeatsSyn && handshake.isContradictedBy(header)) {
                reset().answer(packet);
                giveUpHandshake(Failure.RESET);
            } else if (repeatsSyn) {
                agreement.timestamps().rememberIfFresh(header, nowNanos);
                agreement.feedback().onSyn(packet);
                handshake.sendNow();
            }
        } else if (!handshake.isAcknowledgedBy(header)) {
            reset().answer(packet);
        } else {
            agreement.feedback().onHandshakeAck(packet, handshake.synAckCodepoint());
            establish(agreement, header, repeatsSyn ? header.window : header.window << agreement.sendShift(), nowNanos);
            if (!repeatsSyn) {
                receive(packet, nowNanos);
            }
        }
    }

    private Connection establish(Agreement agreement, TcpHeader answer, int peerWindowBytes, long nowNanos) {
        Sender sender = new Sender(
                config,
                agreement,
                buffer,
                control,
                peerWindowBytes,
                handshake.rttNanos(answer, nowNanos),
                handshake.timeouts() > 0,
                nowNanos);
        Connection established =
                new Connection(agreement, flow, config.dscp(), sender, new Receiver(config, agreement));
        connection = established;
        state = TcpState.ESTABLISHED;
        followStreams(nowNanos);
        return established;
    }

    private void afterSegment(Connection current, Packet packet, long nowNanos) {
        if (state == TcpState.TIME_WAIT) {
            // A reset does not cut TIME-WAIT short (RFC 1337).
            if (packet.tcp.has(TcpHeader.FIN)) {
                timeWaitEndNanos = nowNanos + TIME_WAIT_NANOS;
            }
        } else if (current.wasReset()) {
            // Once both streams are complete, a reset takes nothing from the user (RFC 9293 §3.10.7.4).
            if (current.receiver.isFinished() && buffer.isClosed() && acknowledgedBytes() == buffer.written()) {
                state = TcpState.CLOSED;
            } else {
                fail(Failure.RESET);
            }
        } else {
            followStreams(nowNanos);
        }
    }

    private void followStreams(long nowNanos) {
        if (connection == null) {
            return;
        }
        TcpState before = state;
        state = state.following(
                buffer.isClosed(), connection.sender.isFinAcknowledged(), connection.receiver.isFinished());
        if (state == TcpState.TIME_WAIT && before != state) {
            timeWaitEndNanos = nowNanos + TIME_WAIT_NANOS;
        }
    }

    /** A listener goes back to listening (RFC 9293 §3.5.3). */
    private void giveUpHandshake(Failure cause) {
        if (passive) {
            state = TcpState.LISTEN;
            flow = FlowKey.NONE;
            agreed = null;
            handshake = new Handshake(config, initialSequence, control, random);
        } else {
            fail(cause);
        }
    }

    private void fail(Failure cause) {
        endPrediction();
        if (state != TcpState.CLOSED) {
            failure = cause;
            state = TcpState.CLOSED;
        }
    }
}
