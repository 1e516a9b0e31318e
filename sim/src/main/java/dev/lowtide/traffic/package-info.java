/** The applications and hosts at the two ends of a flow. */
package dev.lowtide.traffic;
