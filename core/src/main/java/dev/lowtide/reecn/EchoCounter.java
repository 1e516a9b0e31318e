package dev.lowtide.reecn;

/** Rebuilds a receiver's count of marks from TCP's 3-bit ECI field (§6.1.1), for the sender or for an observer. */
public final class EchoCounter {
    private static final int MODULUS = 8;

    private int lastField;

    /** A counter at zero, as at the start of a connection (§6.1.4). */
    public EchoCounter() {}

    /** A SYN/ACK with NS set stands for the first mark (§6.1.3). */
    public void onSynMarked() {
        lastField = 1;
    }

    /**
     * Takes the field of a segment without SYN, and returns how many more packets were marked. If so many ACKs were
     * lost that the field may have wrapped, it takes the most marks that fit: the safe guess, both for the congestion
     * control and for the dropper.
     *
     * @param segments how many segments the ACK newly acknowledges
     */
    public int onAck(int field, int segments) {
        int marks = Math.floorMod(field - lastField, MODULUS);
        if (segments == 0 && marks >= MODULUS / 2) {
            return 0; // an ACK that later ones overtook; if not, the next ACK repeats the count
        }
        lastField = field;
        return segments > marks ? segments - (segments - marks) % MODULUS : marks;
    }
}
