package dev.lowtide.udp;

/**
 * How a receiver answers.
 *
 * @param reportPeriodNanos the time between reports, or 0 for an ACK of every packet
 * @param totals whether reports end with the running totals, which make up for a lost report
 * @param ecnCapable whether feedback on ECT(1) data is ECT(1) too, as udp_prague's is
 * @param clockOrigin the timestamp at time 0
 */
public record ReceiverConfig(long reportPeriodNanos, boolean totals, boolean ecnCapable, int clockOrigin) {}
