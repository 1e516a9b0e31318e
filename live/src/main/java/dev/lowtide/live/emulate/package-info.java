/** Runs scenarios on real packets. */
package dev.lowtide.live.emulate;
