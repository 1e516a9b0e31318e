package dev.lowtide.udp;

import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import java.util.function.IntSupplier;

/**
 * Makes an address prove that it listens, with a bare data message that holds something unguessable. Our own receiver
 * takes any first sequence number. udp_prague's ACKs need it to be 1, so there the secret is the timestamp; its reports
 * echo no timestamp but take any number, so a report on packet 1 earns a second challenge.
 */
final class Challenge {
    /** The longest that a peer may hold the timestamp; a blind guess then succeeds once in 40,000. */
    private static final int MAX_HOLD_MICROS = 100_000;

    private final IntSupplier secrets;
    private final UdpMessage message = new UdpMessage();
    private boolean secretSequence;
    private boolean due = true;
    private long sentNanos;

    Challenge(boolean ownPeer, IntSupplier secrets) {
        this.secrets = secrets;
        message.timestamp = secrets.getAsInt();
        message.sequence = 1;
        if (ownPeer) {
            drawSequence();
        }
    }

    /** udp_prague indexes its records with the signed number, so it stays well below the wrap. */
    private void drawSequence() {
        secretSequence = true;
        message.sequence = (secrets.getAsInt() >>> 2) + SeenWindow.PACKETS;
        due = true;
    }

    /** Our receiver answers a number only once, so a repeat has the next. */
    void repeat() {
        message.sequence += due || !secretSequence ? 0 : 1;
        due = true;
    }

    boolean isMetBy(UdpMessage answer, long nowNanos) {
        if (due || answer.sequence != message.sequence) {
            return false;
        }
        if (answer.kind == MessageKind.REPORT && !secretSequence) {
            drawSequence();
            return false;
        }
        int heldMicros = answer.echo - message.timestamp;
        return secretSequence
                || (heldMicros >= 0 && heldMicros <= Math.min(MAX_HOLD_MICROS, (nowNanos - sentNanos) / 1000 + 1));
    }

    /** udp_prague would take Not-ECT for bleaching; our receiver knows better, and may be behind a path that drops ECT. */
    boolean pollTransmit(Packet out, FlowKey flow, boolean ownPeer, long nowNanos) {
        if (!due) {
            return false;
        }
        due = false;
        sentNanos = nowNanos;
        message.emit(Envelope.address(out, flow, ownPeer ? Ecn.NOT_ECT : Ecn.ECT1, 0, message.bytes()), 0);
        return true;
    }

    int nextSequence() {
        return message.sequence + 1;
    }

    long sentNanos() {
        return sentNanos;
    }

    /** The origin of a clock that goes on from the challenge's timestamp. */
    int clockOrigin() {
        return message.timestamp - new WireClock(0).timestamp(sentNanos);
    }
}
