/** The page and the metrics that a live bottleneck serves while it runs. */
package dev.lowtide.dashboard;
