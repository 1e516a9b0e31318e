/** UDP Prague: the messages of L4STeam's udp_prague, and a sender and a receiver that exchange them. */
package dev.lowtide.udp;
