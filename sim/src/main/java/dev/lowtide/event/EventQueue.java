package dev.lowtide.event;

import dev.lowtide.driver.Endpoint;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** A binary heap of events, ordered by time and then by when they were scheduled. Not thread-safe. */
public final class EventQueue {
    private long[] times = new long[16];
    private Event[] events = new Event[16];
    private int size;
    private long nextOrder;
    private long nowNanos;

    /** While an event fires it stays at the root, since most schedule themselves again and then move only once. */
    private boolean firing;

    /** An empty queue at time 0. */
    public EventQueue() {}

    /** The time of the latest event, or the end of the last complete {@link #run}. */
    public long nowNanos() {
        return nowNanos;
    }

    public long nextNanos() {
        return size == 0 ? Endpoint.NEVER : times[0];
    }

    /**
     * Makes an event fire no later than the given time. One that is already due sooner is left alone, and on firing
     * early it schedules itself again; so a timer that every ACK pushes back costs nothing.
     */
    public void schedule(Event event, long atNanos) {
        if (atNanos < event.dueNanos) {
            advance(event, Math.max(atNanos, nowNanos));
        }
    }

    /** Runs a task once. */
    public void at(long atNanos, LongConsumer task) {
        schedule(
                new Event() {
                    @Override
                    protected void fire(long firedNanos) {
                        task.accept(firedNanos);
                    }
                },
                atNanos);
    }

    /** Fires the events due by {@code untilNanos}, but at most {@code maxEvents}. Returns whether none is left. */
    public boolean run(long untilNanos, int maxEvents) {
        for (int fired = 0; size > 0 && times[0] <= untilNanos; fired++) {
            if (fired == maxEvents) {
                return false;
            }
            Event event = events[0];
            nowNanos = times[0];
            event.dueNanos = Endpoint.NEVER;
            firing = true;
            event.fire(nowNanos);
            firing = false;
            if (event.dueNanos == Endpoint.NEVER) {
                event.position = -1;
                event = events[--size];
            }
            if (size > 0) {
                sink(event);
            }
        }
        nowNanos = Math.max(nowNanos, untilNanos);
        return true;
    }

    private void advance(Event event, long atNanos) {
        event.dueNanos = atNanos;
        event.order = nextOrder++;
        int at = event.position;
        if (at == 0 && firing) {
            return;
        }
        if (at < 0) {
            if (size == times.length) {
                times = Arrays.copyOf(times, 2 * size);
                events = Arrays.copyOf(events, 2 * size);
            }
            at = size++;
        }
        // It is the newest, so it passes only what is strictly later.
        for (int parent = (at - 1) >> 1; at > 0 && times[parent] > atNanos; parent = (at - 1) >> 1) {
            place(at, events[parent], times[parent]);
            at = parent;
        }
        place(at, event, atNanos);
    }

    /** Moves an event down from the root to where it belongs. */
    private void sink(Event event) {
        long time = event.dueNanos;
        int at = 0;
        for (int child = 1; child < size; child = 2 * at + 1) {
            if (child + 1 < size && precedes(child + 1, times[child], events[child])) {
                child++;
            }
            if (!precedes(child, time, event)) {
                break;
            }
            place(at, events[child], times[child]);
            at = child;
        }
        place(at, event, time);
    }

    private boolean precedes(int at, long time, Event event) {
        return times[at] < time || (times[at] == time && events[at].order < event.order);
    }

    private void place(int at, Event event, long time) {
        times[at] = time;
        events[at] = event;
        event.position = at;
    }
}
