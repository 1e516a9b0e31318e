package dev.lowtide.capture.audit;

/** The memory that all flows share for samples and series. Once it is spent, they get coarser instead of longer. */
final class DetailBudget {
    private long freeBytes = 24 << 20;

    boolean take(int bytes) {
        if (bytes > freeBytes) {
            return false;
        }
        freeBytes -= bytes;
        return true;
    }

    void giveBack(int bytes) {
        freeBytes += bytes;
    }
}
