package dev.lowtide.result;

import dev.lowtide.tunnel.Tunnel;

/** One tunnel's data direction, over the whole run. */
public record TunnelResult(String name, Tunnel.Counters counters) {}
