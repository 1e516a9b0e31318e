package dev.lowtide.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.lowtide.engine.Lab;
import dev.lowtide.engine.Tap;
import dev.lowtide.packet.TcpHeader;
import dev.lowtide.result.FlowResult;
import dev.lowtide.result.MessageResult;
import dev.lowtide.result.RunResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrafficTest {
    private static FlowResult alone(String settings, String link, String flow) {
        return Lab.run(settings, link, flow).flows().get(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"udp", "reno", "cubic", "prague", "prague,transport=udp"})
    void aRateIsOfPayloadAndHoldsFromStartToStop(String type) {
        FlowResult flow = alone("duration=40s warmup=0s", "", type + ",rate=5Mbit,start=10s,stop=30s");
        assertThat(flow.activeGoodputMbps()).isCloseTo(5, withinPercentage(3));
        assertThat(flow.goodputMbps()).isCloseTo(2.5, withinPercentage(3));
    }

    /** The handshake, then ten packets, then twenty: the last arrives after two and a half round trips. */
    @Test
    void aShortTransferTakesTheRoundTripsOfSlowStart() {
        FlowResult flow = alone("duration=2s warmup=0s rtt=100ms", "rate=1Gbit", "reno,start=1s,size=" + 25 * 1448);
        assertThat(flow.completionMs()).isBetween(250.0, 255.0);
    }

    @Test
    void countMakesNumberedFlowsAndEachHasItsOwnRoundTrip() {
        RunResult run = Lab.run("duration=3s", "", "reno,rate=1Mbit,rtt=80ms,count=2,name=far", "reno,rate=1Mbit");
        assertThat(run.flows()).extracting(FlowResult::name).containsExactly("far-1", "far-2", "reno-3");
        assertThat(run.flows().get(1).rtt().p50()).isBetween(80.0, 82.0);
        assertThat(run.flows().get(2).rtt().p50()).isBetween(20.0, 22.0);
    }

    @Test
    void webTransfersArriveAsPoissonWithParetoSizes() {
        List<Long> starts = new ArrayList<>();
        Map<Long, Long> sizes = new HashMap<>();
        FlowResult flow = new Lab("duration=101s warmup=0s")
                .link("rate=1Gbit aqm='pfifo limit 100000'")
                .flows("cubic,app=web,size=10000,rate=4Mbit,shape=2,stop=100s")
                .run((point, packet, nowNanos) -> {
                    if (point == Tap.Point.SENDER_OUT) {
                        sizes.merge(packet.label.message, (long) packet.payloadBytes, Long::sum);
                        if (packet.tcp.has(TcpHeader.SYN)) {
                            starts.add(nowNanos);
                        }
                    }
                })
                .flows()
                .get(0);
        assertThat(flow.messages().started())
                .isBetween(4720L, 5280L)
                .isEqualTo(flow.messages().completed());
        assertThat(flow.activeGoodputMbps()).isCloseTo(4, withinPercentage(10));
        long longGaps = IntStream.range(1, starts.size())
                .filter(i -> starts.get(i) - starts.get(i - 1) > 20_000_000)
                .count();
        assertThat((double) longGaps / starts.size())
                .as("gaps above the mean")
                .isCloseTo(Math.exp(-1), withinPercentage(8));
        long large = sizes.values().stream().filter(bytes -> bytes > 20_000).count();
        assertThat((double) large / sizes.size()).as("(5000 / 20000)^2").isCloseTo(1.0 / 16, withinPercentage(22));
        assertThat(flow.messages().delay().p50())
                .as("the handshake and one way")
                .isBetween(30.0, 31.0);
        assertThat(flow.completionMs()).isEqualTo(flow.messages().delay().mean());
    }

    /** A frame is ten packets of 1 ms each; spread over half of 40 ms, the last leaves at 18 ms. */
    @ParameterizedTest
    @CsvSource({"0%, 20", "50%, 29"})
    void aFramesDelayRunsToItsLastPacket(String spread, double delayMs) {
        MessageResult frames = alone(
                        "duration=11s warmup=0s",
                        "rate=12Mbit aqm=pfifo",
                        "udp,app=video,fps=25,variation=0%,rate=2944kbit,stop=10s,spread=" + spread)
                .messages();
        assertThat(frames.completed()).isEqualTo(250);
        assertThat(frames.delay().mean()).isCloseTo(delayMs, withinPercentage(0.1));
    }

    @Test
    void aFrameWithALostPacketDoesNotArrive() {
        MessageResult frames = alone(
                        "duration=80s warmup=0s", "loss=10%", "udp,app=video,fps=25,variation=0%,rate=2944kbit")
                .messages();
        assertThat((double) frames.completed() / (double) frames.started())
                .isCloseTo(Math.pow(0.9, 10), withinPercentage(12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"tcp", "udp"})
    void adaptiveVideoFillsMuchOfALinkAndItsFramesGainFromL4s(String transport) {
        String video = "prague,app=video,transport=" + transport;
        FlowResult l4s =
                Lab.run("duration=30s", "rate=20Mbit", video, "cubic").flows().get(0);
        FlowResult bloated = Lab.run("duration=30s", "rate=20Mbit aqm='pfifo limit 300'", video, "cubic")
                .flows()
                .get(0);
        assertThat(l4s.goodputMbps()).isGreaterThan(3);
        assertThat(l4s.messages().delay().p99()).isLessThan(100);
        assertThat(bloated.messages().delay().mean())
                .isGreaterThan(2 * l4s.messages().delay().mean());
    }
}
