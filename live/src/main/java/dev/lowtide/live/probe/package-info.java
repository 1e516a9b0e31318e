/** The test of a path for L4S. It has no clock or I/O, so the same code runs on sockets and on simulated links. */
package dev.lowtide.live.probe;
