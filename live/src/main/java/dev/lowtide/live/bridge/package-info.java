/** The simulator's links between two ports, on the real clock. {@link dev.lowtide.live.bridge.Bottleneck} is the way in. */
package dev.lowtide.live.bridge;
