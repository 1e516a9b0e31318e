package dev.lowtide.path;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.event.EventQueue;
import dev.lowtide.packet.Packet;
import dev.lowtide.packet.SeededRandom;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DelayLineTest {
    private static final int PACKETS = 300;

    /** Bursts make the ring grow while it is wrapped. */
    @Property(seed = "1", tries = 60)
    void packetsLeaveInOrderWithinTheirDelayAndJitter(
            @ForAll long seed, @ForAll @IntRange(max = 200) int delayNanos, @ForAll boolean jittered) {
        int jitterNanos = jittered ? 40 : 0;
        EventQueue events = new EventQueue();
        SeededRandom random = new SeededRandom(seed);
        List<Long> serials = new ArrayList<>();
        long[] sentNanos = new long[PACKETS];
        DelayLine line =
                new DelayLine(events, delayNanos, jitterNanos, random.derive("line", 0), (packet, nowNanos) -> {
                    serials.add(packet.label.serial);
                    assertThat(nowNanos - sentNanos[(int) packet.label.serial])
                            .isBetween((long) delayNanos, (long) delayNanos + jitterNanos);
                });
        for (int sent = 0; sent < PACKETS; sent++) {
            events.run(events.nowNanos() + (random.chance(0.1) ? random.below(150) : 0), PACKETS);
            assertThat(line.packetsInFlight()).isEqualTo(sent - serials.size());
            Packet packet = new Packet();
            packet.label.serial = sent;
            sentNanos[sent] = events.nowNanos();
            line.accept(packet, events.nowNanos());
        }
        events.run(Endpoint.NEVER - 1, PACKETS);
        assertThat(serials).hasSize(PACKETS).isSorted().doesNotHaveDuplicates();
    }
}
