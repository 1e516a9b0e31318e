/**
 * ECN and Prague for Java applications on 64-bit Linux. {@link dev.lowtide.live.socket.EcnSocket} sends and receives
 * datagrams with their ECN field. {@link dev.lowtide.live.socket.PragueSender} and
 * {@link dev.lowtide.live.socket.PragueReceiver} add L4S congestion control.
 */
package dev.lowtide.live.socket;
