package dev.lowtide.reecn;

/**
 * How a re-ECN sender behaves.
 *
 * @param caution which packets it sets to FNE
 * @param understatedShare the share of marks that it neither declares nor responds to, to study cheating
 */
public record Conduct(Caution caution, double understatedShare) {
    /** What the draft asks of TCP. */
    public static final Conduct HONEST = new Conduct(Caution.FIRST_AND_THIRD, 0);

    /** Fresh books for one flow. */
    public ReEcho newBooks() {
        return new ReEcho(caution, understatedShare);
    }
}
