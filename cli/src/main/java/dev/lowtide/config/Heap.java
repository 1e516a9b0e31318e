package dev.lowtide.config;

/** Java collects garbage for minutes before it admits that its heap is full. This admits it sooner. */
public final class Heap {
    private static final double LEAST_FREE_SHARE = 0.04;

    private Heap() {}

    /** Throws {@link OutOfMemoryError} if even a collection leaves next to no room. It is cheap while there is room. */
    public static void check() {
        if (isNearlyFull()) {
            System.gc();
            if (isNearlyFull()) {
                throw new OutOfMemoryError("the heap is nearly full");
            }
        }
    }

    private static boolean isNearlyFull() {
        Runtime java = Runtime.getRuntime();
        long freeBytes = java.maxMemory() - java.totalMemory() + java.freeMemory();
        return (double) freeBytes < LEAST_FREE_SHARE * (double) java.maxMemory();
    }
}
