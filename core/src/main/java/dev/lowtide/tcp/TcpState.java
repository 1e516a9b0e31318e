package dev.lowtide.tcp;

/** The connection states of RFC 9293 §3.3.2. */
public enum TcpState {
    CLOSED,
    LISTEN,
    SYN_SENT,
    SYN_RECEIVED,
    ESTABLISHED,
    FIN_WAIT_1,
    FIN_WAIT_2,
    CLOSE_WAIT,
    CLOSING,
    LAST_ACK,
    TIME_WAIT;

    /** Goes through the closing states as far as the two streams have come. */
    TcpState following(boolean closed, boolean finAcknowledged, boolean peerFinished) {
        TcpState next = switch (this) {
            case ESTABLISHED -> closed ? FIN_WAIT_1 : peerFinished ? CLOSE_WAIT : this;
            case FIN_WAIT_1 -> finAcknowledged ? FIN_WAIT_2 : peerFinished ? CLOSING : this;
            case FIN_WAIT_2 -> peerFinished ? TIME_WAIT : this;
            case CLOSING -> finAcknowledged ? TIME_WAIT : this;
            case CLOSE_WAIT -> closed ? LAST_ACK : this;
            case LAST_ACK -> finAcknowledged ? CLOSED : this;
            default -> this;
        };
        return next == this ? this : next.following(closed, finAcknowledged, peerFinished);
    }
}
