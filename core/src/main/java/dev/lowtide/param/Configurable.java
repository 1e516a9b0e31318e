package dev.lowtide.param;

import java.util.List;

/** Something that users choose by name and tune with parameters. */
public interface Configurable {
    /** The lower-case name that users write. */
    String name();

    /** What it is, in one line of help. */
    String summary();

    /** What users may set. Return the same {@link Parameter} instances each time. */
    List<Parameter<?>> parameters();

    /** Fills in the defaults that depend on other values, and refuses values that contradict each other. */
    default Settings resolve(Settings settings) {
        return settings;
    }
}
