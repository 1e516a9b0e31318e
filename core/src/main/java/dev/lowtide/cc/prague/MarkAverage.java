package dev.lowtide.cc.prague;

/** The moving average of marks. Counts of packets are coarse and results are fine, as {@link Carry} defines them. */
interface MarkAverage {
    /** Starts the average at the first mark, at so many marks per round. */
    void start(long marksPerRound, long roundPackets);

    /** Takes an ACK. A round has {@code roundPackets} packets, and {@code roundEnded} says that one just did. */
    void add(long delivered, long marked, long roundPackets, boolean roundEnded);

    long marksPerRound(long roundPackets);
}
