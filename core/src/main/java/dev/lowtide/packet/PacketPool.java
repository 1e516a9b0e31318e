package dev.lowtide.packet;

import java.util.Arrays;

/**
 * Recycles packets, so that the steady state allocates none. It hands them out in the order in which it made them,
 * round and round. So packets that follow each other through a queue do so in memory too, where the processor fetches
 * them ahead. Not thread-safe.
 */
public final class PacketPool {
    /** It keeps a spare for so many in use, so that it mostly finds runs of free packets when it comes round. */
    private static final int SPARE_DIVISOR = 2;

    private Packet[] packets = new Packet[Long.SIZE];

    /** A bit for each packet that is free. */
    private long[] free = new long[1];

    private int words;

    /** The free packets of one word, which are taken out of it and handed out first. */
    private long ready;

    private int readyWord;
    private int inUse;

    /** An empty pool, which grows to half as many again as the most packets ever in use. */
    public PacketPool() {}

    /** A packet whose fields still hold its last use; the sender sets every one that it needs. */
    public Packet acquire() {
        Packet packet = peek();
        ready &= ready - 1;
        inUse++;
        return packet;
    }

    /** The packet that {@link #acquire} gives next. A sender may fill it, and acquire it only if it has use for it. */
    public Packet peek() {
        if (ready == 0) {
            refill();
        }
        return packets[readyWord * Long.SIZE + Long.numberOfTrailingZeros(ready)];
    }

    /** Takes back a packet that this pool handed out; the caller must not touch it again. */
    public void release(Packet packet) {
        int word = packet.place >> 6;
        if (word < 0 || word >= free.length) {
            throw new IllegalArgumentException("the packet is not from this pool");
        }
        free[word] |= 1L << packet.place;
        inUse--;
    }

    /** Packets acquired and not yet released. */
    public long inUse() {
        return inUse;
    }

    private void refill() {
        do {
            if (++readyWord >= words) {
                readyWord = inUse + inUse / SPARE_DIVISOR >= words * Long.SIZE ? addWord() : 0;
            }
            ready = free[readyWord];
        } while (ready == 0);
        free[readyWord] = 0;
    }

    private int addWord() {
        if (words == free.length) {
            free = Arrays.copyOf(free, 2 * words);
            packets = Arrays.copyOf(packets, 2 * words * Long.SIZE);
        }
        for (int place = words * Long.SIZE; place < (words + 1) * Long.SIZE; place++) {
            packets[place] = new Packet();
            packets[place].place = place;
        }
        free[words] = -1;
        return words++;
    }
}
