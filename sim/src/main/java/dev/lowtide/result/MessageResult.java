package dev.lowtide.result;

import org.jspecify.annotations.Nullable;

/**
 * A flow's web transfers or video frames that began after the warm-up.
 *
 * @param delay from the beginning of each to the arrival of its last byte; null if none arrived
 */
public record MessageResult(
        long started, long completed, @Nullable Delay delay) {}
