package dev.lowtide.reecn;

import org.jspecify.annotations.Nullable;

/**
 * How a re-ECN sender behaves.
 *
 * @param caution which packets it sets to FNE
 * @param understatedShare the share of marks that it neither declares nor responds to, to study cheating
 * @param arrears what it shares with other flows between the same hosts; null if it knows of none
 */
public record Conduct(
        Caution caution, double understatedShare, @Nullable Arrears arrears) {
    /** What the draft asks of TCP. */
    public static final Conduct HONEST = new Conduct(Caution.FIRST_AND_THIRD, 0, null);

    public Conduct {
        if (!(understatedShare >= 0 && understatedShare <= 1)) {
            throw new IllegalArgumentException("the understated share must be from 0 to 1");
        }
    }

    public Conduct sharing(Arrears shared) {
        return new Conduct(caution, understatedShare, shared);
    }

    /** Fresh books for one flow. */
    public ReEcho newBooks() {
        return new ReEcho(this);
    }
}
