package dev.lowtide.event;

import dev.lowtide.driver.Endpoint;
import org.jspecify.annotations.Nullable;

/** Something that happens at a time. One object is scheduled again and again, so that nothing is allocated. */
public abstract class Event {
    long dueNanos = Endpoint.NEVER;
    long order;
    int ticket = EventHeap.NO_TICKET;

    /** Whether the queue watches it instead of keeping it in the heap, and the next such event. */
    boolean watched;

    @Nullable
    Event nextWatched;

    protected Event() {}

    protected abstract void fire(long nowNanos);

    public final boolean isScheduled() {
        return dueNanos != Endpoint.NEVER;
    }
}
