package dev.lowtide.udp;

import dev.lowtide.cc.CongestionControl;
import dev.lowtide.cc.Feedback;
import dev.lowtide.packet.Ecn;
import dev.lowtide.packet.Packet;
import dev.lowtide.reecn.Conduct;
import dev.lowtide.reecn.ReEcho;
import dev.lowtide.tcp.EcnFault;
import org.jspecify.annotations.Nullable;

/**
 * The codepoint of each data packet. ECN is given up on a path that clears or drops it (RFC 9331 §4.3.1): while
 * nothing has been answered, each timeout sends an ECN-capable packet and then a Not-ECT one, and the first to be
 * answered decides.
 */
final class EcnChoice {
    private final CongestionControl control;
    private final boolean wanted;
    private final @Nullable ReEcho books;
    private @Nullable EcnFault fault;
    private boolean answered;
    private int untilTrial;
    private boolean tried;
    private int deliveries;

    EcnChoice(CongestionControl control, SenderConfig config) {
        this.control = control;
        wanted = config.feedback() != Feedback.NONE;
        Conduct conduct = config.reEcn();
        books = conduct == null ? null : conduct.newBooks();
    }

    boolean isL4s() {
        return wanted && books == null && fault == null && control.codepoint() == Ecn.ECT1;
    }

    boolean isTrialDue() {
        return untilTrial == 1;
    }

    void write(Packet out, long nowNanos) {
        if (books != null) {
            books.next(out.ipBytes, nowNanos).writeTo(out);
            return;
        }
        tried |= isTrialDue();
        out.ecn = !wanted || fault != null || isTrialDue() ? Ecn.NOT_ECT : control.codepoint();
        untilTrial = Math.max(0, untilTrial - 1);
    }

    /** Returns how many of the marks the control is to hear of. */
    int onDelivered(boolean sentCapable, int packets, int markedPackets) {
        if (!answered && tried && !sentCapable) {
            fail(EcnFault.BLOCKED);
        }
        answered = true;
        untilTrial = 0;
        deliveries = Math.min(2, deliveries + 1);
        return books != null ? books.onFeedback(packets, markedPackets) : wanted ? markedPackets : 0;
    }

    void onLoss(int packets) {
        if (books != null) {
            books.onLoss(packets);
        }
    }

    void onTimeout() {
        if (!answered && wanted && books == null) {
            untilTrial = 2;
        }
    }

    /** An ACK's error flag stays set once our own Not-ECT trial has arrived, so then only the first answer counts. */
    void onMangled() {
        if (books == null && (!tried || deliveries < 2)) {
            fail(EcnFault.MANGLED);
        }
    }

    private void fail(EcnFault cause) {
        if (fault == null) {
            fault = cause;
            control.onEcnFailure();
        }
    }

    @Nullable
    EcnFault fault() {
        return fault;
    }
}
