package dev.lowtide.queue.aqm;

import java.util.Arrays;

/**
 * Finds the longest of many queues without scanning them. It is a knockout tournament whose matches are replayed only
 * when the winner is asked for, and only those of the queues that changed. Of equals, the first wins.
 */
final class LongestQueue {
    private static final int STALE = -1;

    private final long[] bytes;

    /** A binary tree from index 1, whose leaves are the queues. Every match above a stale one is stale. */
    private final int[] winners;

    LongestQueue(int queues) {
        int leaves = Integer.highestOneBit(2 * queues - 1);
        bytes = new long[leaves];
        winners = new int[leaves];
        Arrays.fill(winners, STALE);
    }

    void update(int queue, long queueBytes) {
        bytes[queue] = queueBytes;
        for (int match = (bytes.length + queue) / 2; winners[match] != STALE; match /= 2) {
            winners[match] = STALE;
        }
    }

    int find() {
        return winner(1);
    }

    private int winner(int match) {
        if (match >= bytes.length) {
            return match - bytes.length;
        }
        if (winners[match] == STALE) {
            int left = winner(2 * match);
            int right = winner(2 * match + 1);
            winners[match] = bytes[right] > bytes[left] ? right : left;
        }
        return winners[match];
    }
}
