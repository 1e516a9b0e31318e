/** Ordered time, shared by the simulator and by drivers that follow a real clock. */
package dev.lowtide.event;
