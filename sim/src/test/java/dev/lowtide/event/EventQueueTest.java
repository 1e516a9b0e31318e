package dev.lowtide.event;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lowtide.driver.Endpoint;
import dev.lowtide.packet.SeededRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class EventQueueTest {
    private final List<String> fired = new ArrayList<>();

    private Event event(String name) {
        return new Event() {
            @Override
            protected void fire(long nowNanos) {
                fired.add(name + "@" + nowNanos);
            }
        };
    }

    /** Every firing schedules a few events at random, and a list searched from end to end says which must come next. */
    @Property(seed = "1", tries = 60)
    void itFiresInTheOrderOfASimpleModel(@ForAll long seed, @ForAll @IntRange(min = 1, max = 70) int count) {
        Model model = new Model(seed, count);
        for (int i = 0; i < count; i++) {
            model.scheduleOne(0);
        }
        for (long until = 0; until < 300; until += 7) {
            while (!model.events.run(until, 5)) {
                assertThat(model.events.nextNanos()).isLessThanOrEqualTo(until);
            }
            assertThat(model.events.nowNanos()).isEqualTo(until);
            assertThat(model.events.nextNanos()).isEqualTo(model.nextNanos()).isGreaterThan(until);
        }
    }

    @Test
    void aLaterTimeLeavesAnEventAloneAndAnEarlierOneMovesIt() {
        EventQueue events = new EventQueue();
        Event kept = event("kept");
        Event moved = event("moved");
        events.schedule(kept, 10);
        events.schedule(kept, 20);
        events.schedule(moved, 30);
        events.schedule(moved, 5);
        events.run(100, 100);
        assertThat(fired).containsExactly("moved@5", "kept@10");
        assertThat(kept.isScheduled()).isFalse();
    }

    @Test
    void timeNeverRunsBackwardsAndNeverIsNever() {
        EventQueue events = new EventQueue();
        events.run(50, 1);
        events.schedule(event("late"), 20);
        events.schedule(event("never"), Endpoint.NEVER);
        events.run(Endpoint.NEVER - 1, 100);
        assertThat(fired).containsExactly("late@50");
    }

    private static final class Model {
        final EventQueue events = new EventQueue();
        private final SeededRandom random;
        private final List<Event> all = new ArrayList<>();

        /** In the order of scheduling. */
        private final Map<Event, Long> due = new LinkedHashMap<>();

        Model(long seed, int count) {
            random = new SeededRandom(seed);
            for (int i = 0; i < count; i++) {
                all.add(new Event() {
                    @Override
                    protected void fire(long nowNanos) {
                        Map.Entry<Event, Long> first = Collections.min(due.entrySet(), Map.Entry.comparingByValue());
                        assertThat(this).isSameAs(first.getKey());
                        assertThat(nowNanos).isEqualTo(due.remove(this));
                        for (long more = random.below(4); more > 0; more--) {
                            scheduleOne(nowNanos);
                        }
                    }
                });
            }
            all.subList(0, (int) random.below(Math.min(count, 10) + 1)).forEach(events::expectBusy);
        }

        void scheduleOne(long nowNanos) {
            Event event = all.get((int) random.below(all.size()));
            long atNanos = nowNanos + random.below(25);
            if (atNanos < due.getOrDefault(event, Endpoint.NEVER)) {
                due.remove(event);
                due.put(event, atNanos);
            }
            events.schedule(event, atNanos);
        }

        long nextNanos() {
            return due.values().stream().min(Long::compare).orElse(Endpoint.NEVER);
        }
    }
}
