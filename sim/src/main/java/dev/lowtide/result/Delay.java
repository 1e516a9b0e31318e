package dev.lowtide.result;

/** A distribution of delays over every sample, in milliseconds. */
public record Delay(double mean, double p50, double p99, double p999, double max) {}
