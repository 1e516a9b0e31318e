package dev.lowtide.tcp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The expected values follow Linux's tcp_tso_autosize and tcp_tso_should_defer. */
class SegmentBatcherTest {
    private static final long MS = Wire.MS;
    private static final int SEGMENT = 1000;
    /** Over 20 ms, 1.2 times this rate is 6 segments in a millisecond. */
    private static final long WINDOW = 100 * SEGMENT;

    private final Scoreboard board = new Scoreboard();
    private final RttEstimator rtt = new RttEstimator();
    private final SegmentBatcher batcher = new SegmentBatcher(board, rtt, SEGMENT);

    @BeforeEach
    void sendASegmentWhoseAckIsDueAt30Ms() {
        rtt.add(20 * MS, 0);
        board.add(SEGMENT, 10 * MS);
    }

    private int sent(int roomSegments, long windowBytes, long nowNanos) {
        int sent = 0;
        while (sent < roomSegments && batcher.admits((long) (roomSegments - sent) * SEGMENT, windowBytes, nowNanos)) {
            sent++;
        }
        return sent;
    }

    @Test
    void whileAcksKeepComingOnlyWholeBatchesLeave() {
        assertThat(sent(2, WINDOW, 30 * MS)).isEqualTo(2);
        assertThat(sent(5, WINDOW, 30 * MS + 100)).isZero();
        assertThat(sent(15, WINDOW, 30 * MS + 200)).isEqualTo(12);
    }

    @Test
    void anAckAfterAMillisecondOfSilenceReleasesWhatThereIs() {
        sent(2, WINDOW, 30 * MS);
        assertThat(sent(1, WINDOW, 31 * MS + 1)).isEqualTo(1);
    }

    @Test
    void nothingWaitsForAnAckThatIsFarOff() {
        assertThat(sent(8, WINDOW, 20 * MS)).isEqualTo(8);
    }

    @Test
    void aThirdOfTheWindowNeverWaits() {
        assertThat(sent(3, 3 * SEGMENT, 30 * MS)).isEqualTo(3);
    }
}
