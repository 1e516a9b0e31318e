package dev.lowtide.tcp;

/** Why a sender stopped sending ECN-capable packets. */
public enum EcnFault {
    /** The path clears or changes the ECN field, or the feedback. */
    MANGLED,
    /** The path drops ECN-capable packets and passes others. */
    BLOCKED,
    /** The receiver did not report marks that the sender set itself. */
    MARKS_HIDDEN
}
