package dev.lowtide.event;

import dev.lowtide.driver.Endpoint;
import java.util.Arrays;

/**
 * A binary heap of events, by time and then by order. It moves only numbers, the events' tickets, so that sifting
 * fetches no event from memory.
 */
final class EventHeap {
    static final int NO_TICKET = -1;

    /** By place in the heap. The places from {@link #size} on keep the tickets that are free. */
    private long[] times = new long[16];

    private int[] tickets = new int[16];

    /** By ticket. */
    private Event[] events = new Event[16];

    private int[] places = new int[16];

    private int size;
    private long firstNanos = Endpoint.NEVER;

    EventHeap() {
        Arrays.setAll(tickets, place -> place);
    }

    /** When the first event is due, or {@link Endpoint#NEVER}. */
    long firstNanos() {
        return firstNanos;
    }

    /** Only for a heap that is not empty. */
    Event first() {
        return events[tickets[0]];
    }

    /** Adds an event, or moves one whose time is now sooner. It is the newest, so it passes only what is later. */
    void raise(Event event) {
        if (event.ticket == NO_TICKET) {
            add(event);
        }
        long time = event.dueNanos;
        int at = places[event.ticket];
        for (int parent = (at - 1) >> 1; at > 0 && times[parent] > time; parent = (at - 1) >> 1) {
            place(at, tickets[parent], times[parent]);
            at = parent;
        }
        place(at, event.ticket, time);
        firstNanos = times[0];
    }

    /** Moves the first event to its new time. */
    void lowerFirst(Event first) {
        sink(first.ticket, first.dueNanos);
        firstNanos = times[0];
    }

    void removeFirst(Event first) {
        size--;
        sink(tickets[size], times[size]);
        tickets[size] = first.ticket;
        first.ticket = NO_TICKET;
        firstNanos = size == 0 ? Endpoint.NEVER : times[0];
    }

    private void add(Event event) {
        if (size == times.length) {
            times = Arrays.copyOf(times, 2 * size);
            tickets = Arrays.copyOf(tickets, 2 * size);
            events = Arrays.copyOf(events, 2 * size);
            places = Arrays.copyOf(places, 2 * size);
            for (int place = size; place < 2 * size; place++) {
                tickets[place] = place;
            }
        }
        event.ticket = tickets[size];
        events[event.ticket] = event;
        places[event.ticket] = size++;
    }

    private void sink(int ticket, long time) {
        int at = 0;
        for (int child = 1; child < size; child = 2 * at + 1) {
            if (child + 1 < size) {
                long lead = times[child + 1] - times[child];
                // Which child comes first is a toss-up, so a branch on it would be mispredicted every other time.
                child += lead != 0 ? (int) (lead >>> 63) : isOlder(tickets[child + 1], tickets[child]) ? 1 : 0;
            }
            if (times[child] > time || (times[child] == time && isOlder(ticket, tickets[child]))) {
                break;
            }
            place(at, tickets[child], times[child]);
            at = child;
        }
        place(at, ticket, time);
    }

    private boolean isOlder(int ticket, int other) {
        return events[ticket].order < events[other].order;
    }

    private void place(int at, int ticket, long time) {
        times[at] = time;
        tickets[at] = ticket;
        places[ticket] = at;
    }
}
