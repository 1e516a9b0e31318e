package dev.lowtide.live.tcp;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.result.Delay;
import dev.lowtide.result.TransportResult;
import dev.lowtide.tcp.TcpEndpoint;
import org.jspecify.annotations.Nullable;

/**
 * What became of one connection.
 *
 * @param key the outgoing direction's; null if no peer came
 * @param failure why it ended early; null if both streams were complete
 * @param transport its feedback scheme, ECN fault and retransmissions
 * @param marksFedBack the marks on our packets that the peer told of
 */
public record TcpResult(
        @Nullable FlowKey key,
        TcpEndpoint.@Nullable Failure failure,
        TransportResult transport,
        Traffic sent,
        Traffic received,
        long marksFedBack,
        @Nullable Delay rtt) {}
