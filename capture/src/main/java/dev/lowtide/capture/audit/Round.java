package dev.lowtide.capture.audit;

/**
 * A flow over one round trip, or the mean of several in a row.
 *
 * @param seconds when it ended, since the capture began
 * @param rttMillis the mean round trip, or NaN where the flow shows none
 * @param marks marked packets per round trip
 * @param losses packets lost or sent again per round trip
 * @param mbps the payload delivered
 */
public record Round(double seconds, double rttMillis, double marks, double losses, double mbps) {}
