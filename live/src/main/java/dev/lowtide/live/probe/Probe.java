package dev.lowtide.live.probe;

import dev.lowtide.packet.FlowKey;
import dev.lowtide.packet.Packet;
import dev.lowtide.udp.DatagramEndpoint;
import dev.lowtide.udp.Ping;
import dev.lowtide.udp.TestStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The client's side of a path test: codepoints first, then two flows until the verdict holds still or time is up. */
public final class Probe implements DatagramEndpoint {
    /** From the first packet to the verdict. It leaves a command time to start and end within 30 s. */
    public static final long LONGEST_NANOS = 25_000_000_000L;

    private static final long SHORTEST_LOAD_NANOS = 8_000_000_000L;
    private static final long REVIEW_GAP_NANOS = 1_000_000_000;
    private static final int STEADY_REVIEWS = 3;

    /**
     * What to test. The flows lead to the responder from three different ports.
     *
     * @param reverse whether the responder sends the load
     * @param capKilobitsPerSecond for each of the two flows; 0 for none
     */
    public record Config(
            FlowKey pingFlow, FlowKey l4sFlow, FlowKey classicFlow, boolean reverse, int capKilobitsPerSecond) {}

    private final Config config;
    private final Pinger pinger;
    private final CodepointTest codepoints;
    private final long startNanos;
    private @Nullable LoadTest load;
    private @Nullable ProbeResult result;
    private long reviewNanos = NEVER;
    private Verdict latest = Verdict.INCONCLUSIVE;
    private int steadyReviews;
    private boolean heardStranger;
    private boolean over;

    public Probe(Config config, long nowNanos) {
        this.config = config;
        startNanos = nowNanos;
        pinger = new Pinger(config.pingFlow());
        codepoints = new CodepointTest(pinger);
    }

    public boolean isOver() {
        return over;
    }

    public boolean isLoading() {
        return load != null;
    }

    /** Absent until it is over, and if no responder answered. */
    public Optional<ProbeResult> result() {
        return Optional.ofNullable(result);
    }

    /** Whether something came that is no answer to a ping, as from udp_prague's receiver. */
    public boolean heardStranger() {
        return heardStranger;
    }

    @Override
    public boolean receive(Packet packet, long arrivalNanos, long nowNanos) {
        if (packet.flow.destinationPort() != config.pingFlow().sourcePort()) {
            return load == null || load.receive(packet, arrivalNanos, nowNanos);
        }
        long rttNanos = pinger.rttNanos(packet, arrivalNanos);
        if (rttNanos == 0) {
            heardStranger |= !Ping.isAnswer(packet);
        } else if (load != null) {
            load.onPingAnswer(rttNanos, nowNanos);
        } else {
            codepoints.onAnswer(
                    Ping.id(packet), Ping.carriedClass(packet), Ping.trafficClass(packet), rttNanos, nowNanos);
        }
        return true;
    }

    @Override
    public boolean pollTransmit(Packet out, long nowNanos) {
        return load != null ? load.pollTransmit(out, nowNanos) : !over && codepoints.pollTransmit(out, nowNanos);
    }

    @Override
    public long nextDeadlineNanos() {
        return over ? NEVER : load != null ? Math.min(reviewNanos, load.deadlineNanos()) : codepoints.deadlineNanos();
    }

    @Override
    public void onDeadline(long nowNanos) {
        if (over) {
            return;
        }
        if (load != null) {
            load.onDeadline(nowNanos);
            if (nowNanos >= reviewNanos) {
                review(load, nowNanos);
            }
        } else if (!codepoints.hasAnswer()) {
            over = nowNanos - startNanos >= TestStream.PATIENCE_NANOS;
        } else if (codepoints.isOver(nowNanos)) {
            Judgement.ofCodepoints(codepoints.passages())
                    .ifPresentOrElse(judgement -> finish(judgement, null, nowNanos), () -> startLoad(nowNanos));
        }
    }

    private void startLoad(long nowNanos) {
        load = new LoadTest(config, pinger, codepoints.rtts(), LONGEST_NANOS, nowNanos);
        reviewNanos = nowNanos + SHORTEST_LOAD_NANOS - (STEADY_REVIEWS - 1) * REVIEW_GAP_NANOS;
    }

    private void review(LoadTest test, long nowNanos) {
        Evidence evidence = test.evidence(nowNanos);
        if (test.isStalled(nowNanos)) {
            String reason = "A test flow stalled; the responder may be full, or may have stopped.";
            finish(Judgement.inconclusive(reason), evidence, nowNanos);
            return;
        }
        Judgement judgement = Judgement.ofLoad(evidence);
        steadyReviews = judgement.verdict() == latest ? steadyReviews + 1 : 1;
        latest = judgement.verdict();
        reviewNanos = nowNanos + REVIEW_GAP_NANOS;
        if ((latest != Verdict.INCONCLUSIVE && steadyReviews >= STEADY_REVIEWS)
                || reviewNanos > startNanos + LONGEST_NANOS) {
            finish(judgement, evidence, nowNanos);
        }
    }

    /** Ends it early, without a verdict. Poll once more, so that the responder is told. */
    public void stop(long nowNanos) {
        if (!over) {
            finish(
                    Judgement.inconclusive("The test was interrupted."),
                    load == null ? null : load.evidence(nowNanos),
                    nowNanos);
        }
    }

    private void finish(Judgement judgement, @Nullable Evidence evidence, long nowNanos) {
        over = true;
        result = new ProbeResult(judgement, config.reverse(), codepoints.passages(), evidence);
        if (load != null) {
            load.stop(nowNanos);
        }
    }
}
