/** IP tunnels: how ECN crosses them (RFC 6040), and the anti-replay window of a VPN (RFC 4303, RFC 9331 §6.2). */
package dev.lowtide.tunnel;
