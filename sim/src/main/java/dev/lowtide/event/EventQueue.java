package dev.lowtide.event;

import dev.lowtide.driver.Endpoint;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Events, ordered by time and then by when they were scheduled. Most wait in a heap. The few that fire for every packet
 * are watched instead: looking at each of them in turn costs less than keeping them sorted. Not thread-safe.
 */
public final class EventQueue {
    private static final int MAX_WATCHED = 6;

    private final EventHeap heap = new EventHeap();
    private Event watched = task(unused -> {});
    private int watchedCount;
    private long nextOrder;
    private long nowNanos;

    /** An event stays first in the heap while it fires, since most schedule themselves again and then move only once. */
    private @Nullable Event firing;

    /** An empty queue at time 0. */
    public EventQueue() {}

    /** The time of the latest event, or the end of the last complete {@link #run}. */
    public long nowNanos() {
        return nowNanos;
    }

    public long nextNanos() {
        return Math.min(firstWatched().dueNanos, heap.firstNanos());
    }

    /** Says of a new event that it will fire for every packet. That changes only the speed. */
    public void expectBusy(Event event) {
        if (watchedCount < MAX_WATCHED) {
            event.watched = true;
            event.nextWatched = watchedCount++ == 0 ? null : watched;
            watched = event;
        }
    }

    /**
     * Makes an event fire no later than the given time. One that is already due sooner is left alone, and on firing
     * early it schedules itself again; so a timer that every ACK pushes back costs nothing.
     */
    public void schedule(Event event, long atNanos) {
        if (atNanos < event.dueNanos) {
            event.dueNanos = atNanos < nowNanos ? nowNanos : atNanos;
            event.order = nextOrder++;
            if (!event.watched && event != firing) {
                heap.raise(event);
            }
        }
    }

    /** Runs a task once. */
    public void at(long atNanos, LongConsumer task) {
        schedule(task(task), atNanos);
    }

    /** Fires the events due by {@code untilNanos}, but at most {@code maxEvents}. Returns whether none is left. */
    public boolean run(long untilNanos, int maxEvents) {
        long lastNanos = Math.min(untilNanos, Endpoint.NEVER - 1);
        for (int left = maxEvents; left > 0; left--) {
            Event event = firstWatched();
            long dueNanos = event.dueNanos;
            if (dueNanos <= lastNanos && (dueNanos < heap.firstNanos() || precedes(event, heap.first()))) {
                nowNanos = dueNanos;
                event.dueNanos = Endpoint.NEVER;
                event.fire(dueNanos);
            } else if (heap.firstNanos() <= lastNanos) {
                fireFromHeap();
            } else {
                break;
            }
        }
        if (nextNanos() <= lastNanos) {
            return false;
        }
        nowNanos = Math.max(nowNanos, untilNanos);
        return true;
    }

    private Event firstWatched() {
        Event first = watched;
        for (Event event = first.nextWatched; event != null; event = event.nextWatched) {
            if (precedes(event, first)) {
                first = event;
            }
        }
        return first;
    }

    private static boolean precedes(Event event, Event other) {
        return event.dueNanos <= other.dueNanos && (event.dueNanos < other.dueNanos || event.order < other.order);
    }

    private void fireFromHeap() {
        Event event = heap.first();
        nowNanos = event.dueNanos;
        event.dueNanos = Endpoint.NEVER;
        firing = event;
        event.fire(nowNanos);
        firing = null;
        if (event.isScheduled()) {
            heap.lowerFirst(event);
        } else {
            heap.removeFirst(event);
        }
    }

    private static Event task(LongConsumer task) {
        return new Event() {
            @Override
            protected void fire(long nowNanos) {
                task.accept(nowNanos);
            }
        };
    }
}
