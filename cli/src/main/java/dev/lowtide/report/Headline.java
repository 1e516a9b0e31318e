package dev.lowtide.report;

/** One of the large figures at the top of a page, such as "L queue delay, p99", "0.8", "ms", "mean 0.2 ms". */
public record Headline(String label, String value, String unit, String note) {}
