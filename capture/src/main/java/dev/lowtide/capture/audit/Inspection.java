package dev.lowtide.capture.audit;

import java.util.List;
import java.util.Map;

/**
 * What one capture says.
 *
 * @param packets every frame, whatever it holds
 * @param ecn the IP packets, by their outermost header
 * @param notIp the frames that hold something else
 * @param unreadable the frames whose IP header is cut short or malformed
 * @param unknownLinkTypes the frames of each link type that cannot be read
 * @param seconds from the earliest frame to the latest
 * @param cutOff whether the capture ends within a record
 * @param flows the flows, the most bytes first
 * @param summarisedFlows how often a flow made room for others; one that came back counts again
 * @param summarised the packets of those flows
 * @param findings what is wrong, in those flows too
 */
public record Inspection(
        long packets,
        EcnCounts ecn,
        long notIp,
        long unreadable,
        Map<Integer, Long> unknownLinkTypes,
        double seconds,
        boolean cutOff,
        List<Flow> flows,
        long summarisedFlows,
        EcnCounts summarised,
        List<Finding> findings) {}
