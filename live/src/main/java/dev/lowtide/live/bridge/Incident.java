package dev.lowtide.live.bridge;

import java.util.Locale;

/** Something that befell a frame outside the modelled links. */
public enum Incident {
    NOT_IP(false, "were not IP"),
    MALFORMED(false, "had truncated or malformed headers"),
    FRAGMENT(false, "were fragments"),
    OVERSIZED(false, "were longer than 1500 bytes"),
    OVERRUN(true, "were dropped by the kernel, because they were not read in time; lower the rate, or free a core"),
    NO_MEMORY(true, "found no memory to wait in; shorten the queue or the delay"),
    UNSPLITTABLE(
            true,
            "came in an offloaded form that cannot be split; run 'ethtool -K IFACE gro off lro off' here, and"
                    + " 'ethtool -K IFACE tso off gso off' on a virtual peer"),
    TOO_LONG(true, "were too long for the outgoing interface; give both interfaces the same MTU"),
    REFUSED(true, "were refused by the outgoing interface, which was down or full, or cannot carry them");

    private final boolean loses;
    private final String description;

    Incident(boolean loses, String description) {
        this.loses = loses;
        this.description = description;
    }

    /** Whether the frame was lost; otherwise it was forwarded. */
    public boolean loses() {
        return loses;
    }

    /** What to say after "N frames". */
    public String description() {
        return description;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
