package dev.lowtide.live.bridge;

/** Which way a packet travels. */
public enum Direction {
    /** From the near port to the far one: from a shell's program, or from the first interface of a link. */
    UP,
    DOWN;

    public Direction opposite() {
        return this == UP ? DOWN : UP;
    }

    /** What results call it. */
    public String label() {
        return this == UP ? "up" : "down";
    }
}
