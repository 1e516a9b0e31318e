package dev.lowtide.result;

import java.util.List;

/**
 * Time series over the whole run, in at most about a thousand bins. A bin without a value holds NaN.
 *
 * @param endSeconds when each bin ends
 */
public record Series(List<Double> endSeconds, List<Column> columns) {
    /** What a column describes. */
    public enum Subject {
        LINK,
        QUEUE,
        FLOW
    }

    /**
     * One quantity of one link, queue or flow.
     *
     * @param index the link's or flow's place in the results
     * @param owner the link's or flow's name
     * @param queue the queue's name, or empty
     * @param metric links: capacity_mbps, throughput_mbps. Queues: packets, marked, dropped, delay_mean_ms,
     *     delay_max_ms. Flows: goodput_mbps, window_bytes, rtt_ms
     */
    public record Column(Subject subject, int index, String owner, String queue, String metric, List<Double> values) {}

    /** The columns of one metric, in the order of the results. */
    public List<Column> columnsOf(Subject subject, String metric) {
        return columns.stream()
                .filter(column -> column.subject() == subject && column.metric().equals(metric))
                .toList();
    }
}
