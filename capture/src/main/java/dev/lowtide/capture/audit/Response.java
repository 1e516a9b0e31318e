package dev.lowtide.capture.audit;

/** How a sender answers marks. */
public enum Response {
    /** Marks come often, and each trims the window a little (RFC 9331 §4.3). */
    SCALABLE,
    /** A marked round cuts the window deeply, however few its marks (RFC 3168 §6.1.2). */
    CLASSIC,
    /** Heavy marking goes on, and the rate stays. */
    NONE,
    /** There were too few marks, or too small a window, to tell. */
    UNKNOWN
}
