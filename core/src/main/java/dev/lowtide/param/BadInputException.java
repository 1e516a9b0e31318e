package dev.lowtide.param;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Input that cannot be used. The message is for the person who wrote it: it names the cause and the fix. */
public final class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** A complaint in one line, without a capital or a full stop. */
    public BadInputException(String message) {
        super(message);
    }

    /** The same complaint, prefixed with the flag, line or key that it concerns. */
    public BadInputException at(String place) {
        return new BadInputException(place + ": " + getMessage());
    }

    /** Refuses a name, offering the nearest known one when it is near enough to be a slip. */
    public static BadInputException unknown(String what, String name, Collection<String> known) {
        String problem = "unknown " + what + " '" + name + "'";
        if (known.isEmpty()) {
            return new BadInputException(problem + "; it takes none");
        }
        String wanted = name.toLowerCase(Locale.ROOT);
        String nearest = Collections.min(
                known,
                Comparator.<String>comparingInt(other -> distance(wanted, other))
                        .thenComparing(other -> !other.startsWith(wanted)));
        if (distance(wanted, nearest) <= Math.max(2, nearest.length() / 3)) {
            return new BadInputException(problem + "; did you mean '" + nearest + "'?");
        }
        List<String> related = known.stream()
                .filter(other -> other.contains(wanted) || wanted.contains(other))
                .toList();
        String hint = related.size() == 1 ? "; did you mean '" + related.get(0) + "'? Choose" : "; choose";
        return new BadInputException(problem + hint + " from " + String.join(", ", known));
    }

    /** Edits from one text to the other, with a swap of neighbours counted as one. */
    private static int distance(String from, String to) {
        if (Math.abs(from.length() - to.length()) > 64) {
            return Math.max(from.length(), to.length());
        }
        int[][] cost = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replace = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[from.length()][to.length()];
    }
}
