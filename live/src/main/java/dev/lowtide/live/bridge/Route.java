package dev.lowtide.live.bridge;

import java.util.List;

/**
 * One direction of a flow's way.
 *
 * @param links the names of the links that it crosses, in order; none for a way without a bottleneck
 * @param delayNanos the propagation delay after the last of them
 */
public record Route(List<String> links, long delayNanos) {
    public Route {
        links = List.copyOf(links);
    }
}
