package dev.lowtide.capture.audit;

/** The distribution of a time, in milliseconds. */
public record Spread(long count, double min, double mean, double p50, double p99, double p999, double max) {}
