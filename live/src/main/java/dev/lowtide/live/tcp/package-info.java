/** The core's TCP on a TUN interface, between two byte streams. */
package dev.lowtide.live.tcp;
