package dev.lowtide.tcp;

/** What an outgoing segment is, as far as ECN cares. */
enum SegmentKind {
    NEW_DATA,
    RETRANSMISSION,
    CONTROL
}
