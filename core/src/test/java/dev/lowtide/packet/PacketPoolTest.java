package dev.lowtide.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PacketPoolTest {
    @Property(seed = "1", tries = 40)
    void noPacketHasTwoOwnersAndThePoolStaysInProportion(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 1000) int most) {
        SeededRandom random = new SeededRandom(seed);
        PacketPool pool = new PacketPool();
        List<Packet> held = new ArrayList<>();
        Set<Packet> made = new HashSet<>();
        for (int step = 0; step < 10_000; step++) {
            if (held.isEmpty() || (held.size() < most && random.chance(0.6))) {
                Packet next = pool.peek();
                assertThat(pool.acquire()).isSameAs(next);
                assertThat(held.contains(next)).isFalse();
                held.add(next);
                made.add(next);
            } else {
                pool.release(held.remove((int) random.below(held.size())));
            }
            assertThat(pool.inUse()).isEqualTo(held.size());
        }
        assertThat(made).hasSizeLessThanOrEqualTo(most + most / 2 + Long.SIZE);
    }

    @Example
    void aPacketFromNoPoolIsRefused() {
        PacketPool pool = new PacketPool();
        pool.acquire();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> pool.release(new Packet()))
                .withMessageContaining("not from this pool");
        assertThat(pool.inUse()).isEqualTo(1);
    }
}
