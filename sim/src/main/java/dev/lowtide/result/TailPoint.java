package dev.lowtide.result;

/** A point on a distribution's tail: this share of the samples took longer than this many milliseconds. */
public record TailPoint(double shareAbove, double delayMs) {}
