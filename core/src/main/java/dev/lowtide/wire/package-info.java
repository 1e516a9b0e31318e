/**
 * Converts between bytes and packets. Every method takes a big-endian buffer and absolute offsets, leaves the buffer's
 * position alone, and allocates nothing. Bad bytes give a status, never an exception.
 */
package dev.lowtide.wire;
