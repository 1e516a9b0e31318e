/**
 * What a capture says about ECN and L4S, in one pass and bounded memory. Times are nanoseconds since the capture's first
 * frame. Nothing here is thread-safe.
 */
package dev.lowtide.capture.audit;
