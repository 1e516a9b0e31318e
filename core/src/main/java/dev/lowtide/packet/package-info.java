/** Packets as decoded fields, and the endpoints that exchange them. */
package dev.lowtide.packet;
