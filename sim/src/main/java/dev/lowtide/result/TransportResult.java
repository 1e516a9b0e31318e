package dev.lowtide.result;

import dev.lowtide.tcp.EcnFault;
import dev.lowtide.tcp.FeedbackScheme;
import org.jspecify.annotations.Nullable;

/**
 * What became of a responsive flow's ECN, over the whole run.
 *
 * @param feedback the scheme that was negotiated; null if the handshake never ended
 * @param fault why it stopped sending ECN-capable packets, if it did
 * @param classicFallback the mean share, after the warm-up, by which it behaved as at a Classic ECN bottleneck
 */
public record TransportResult(
        @Nullable FeedbackScheme feedback, @Nullable EcnFault fault, double classicFallback, long retransmissions) {}
