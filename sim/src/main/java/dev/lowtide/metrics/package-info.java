/** Counts what happens to packets, in memory that does not grow with the length of a run, and says what it means. */
package dev.lowtide.metrics;
