package dev.lowtide.event;

import dev.lowtide.driver.Endpoint;

/** Something that happens at a time. One object is scheduled again and again, so that nothing is allocated. */
public abstract class Event {
    long dueNanos = Endpoint.NEVER;
    long order;
    int position = -1;

    protected Event() {}

    protected abstract void fire(long nowNanos);

    public final boolean isScheduled() {
        return dueNanos != Endpoint.NEVER;
    }
}
