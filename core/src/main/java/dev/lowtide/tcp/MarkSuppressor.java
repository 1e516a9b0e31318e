package dev.lowtide.tcp;

import dev.lowtide.packet.SeededRandom;

/** A receiver's cheating: which of the CE marks that arrive it pretends not to have seen. */
record MarkSuppressor(double share, SeededRandom random) {
    boolean hides() {
        return random.chance(share);
    }
}
