package dev.lowtide.reecn;

/**
 * The congestion that a host's finished flows heard of too late to re-echo. Its other flows to the same destination
 * declare it instead, which §6.1.4 allows for; so the host stays in balance however short its flows. Not thread-safe.
 */
public final class Arrears {
    long bytes;

    /** The part of a mark that an understating host has yet to hide, so that its share holds over short flows too. */
    double hiddenCarry = 0.5;

    /** Nothing owed. */
    public Arrears() {}
}
