package dev.lowtide.tcp;

import dev.lowtide.cc.AckSample;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.TcpHeader;

/** Works out what an ACK says was delivered and how long that took, and lets loss recovery act on it. */
final class AckReader {
    private final Scoreboard board;
    private final RttEstimator rtt;
    private final LossRecovery recovery;
    private final EctPathCheck pathCheck;
    private final Agreement agreed;
    private final Delivery delivery = new Delivery();

    AckReader(Scoreboard board, RttEstimator rtt, LossRecovery recovery, EctPathCheck pathCheck, Agreement agreed) {
        this.board = board;
        this.rtt = rtt;
        this.recovery = recovery;
        this.pathCheck = pathCheck;
        this.agreed = agreed;
    }

    /** Takes an acceptable ACK, and writes the delivery and its round trip into the sample. */
    void read(Packet packet, long ack, boolean windowChanged, AckSample sample, long nowNanos) {
        TcpHeader header = packet.tcp;
        boolean advanced = ack > board.acknowledged();
        boolean duplicate = ack == board.acknowledged()
                && packet.payloadBytes == 0
                && !windowChanged
                && header.sackBlocks() == 0
                && !header.has(TcpHeader.FIN);
        delivery.reset(nowNanos - rtt.minNanos());
        if (advanced) {
            board.acknowledge(ack, delivery);
        }
        if (header.sackBlocks() > 0 && agreed.sack()) {
            duplicate = readSacks(header, ack);
        }
        // The ACK of a duplicate echoes the original, however long ago its first ACK was lost.
        sample.rttNanos = measureRtt(header, advanced && !duplicate, nowNanos);
        if (delivery.packets > delivery.retransmitted) {
            pathCheck.onOriginalDelivered();
        }
        recovery.onAck(header, delivery, advanced, duplicate, nowNanos);
        sample.deliveredBytes = delivery.bytes;
        sample.deliveredPackets = delivery.packets;
        sample.sentNanos = delivery.hasSendTime() ? delivery.sentNanos : sample.sentNanos;
        sample.inRecovery = recovery.inFastRecovery();
    }

    /** Returns whether the first block is a D-SACK (RFC 2883 §5). */
    private boolean readSacks(TcpHeader header, long ack) {
        SequenceSpace space = agreed.ours();
        long firstStart = space.offset(header.sackStart(0), ack);
        long firstEnd = space.offset(header.sackEnd(0), ack);
        boolean duplicate = firstEnd <= ack;
        for (int block = 0; block < header.sackBlocks(); block++) {
            long start = space.offset(header.sackStart(block), ack);
            long end = space.offset(header.sackEnd(block), ack);
            duplicate |= block == 1 && start <= firstStart && firstEnd <= end;
            board.sack(start, end, delivery);
        }
        if (duplicate) {
            recovery.onDuplicateReport(firstEnd);
        }
        return duplicate;
    }

    /** Returns the sample that Karn's rule allows, or 0. Then the coarser timestamp stands in, for the timeout only. */
    private long measureRtt(TcpHeader header, boolean echoIsFresh, long nowNanos) {
        long exactNanos =
                delivery.packets > 0 && delivery.retransmitted == 0 ? Math.max(1, nowNanos - delivery.sentNanos) : 0;
        long rttNanos = exactNanos > 0 || !echoIsFresh
                ? exactNanos
                : agreed.timestamps().echoedRttNanos(header, nowNanos);
        if (rttNanos > 0) {
            rtt.add(rttNanos, nowNanos);
            recovery.onRttSample();
        }
        return exactNanos;
    }
}
