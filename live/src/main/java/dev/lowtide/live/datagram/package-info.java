/** Runs the core's UDP endpoints on real sockets. */
package dev.lowtide.live.datagram;
