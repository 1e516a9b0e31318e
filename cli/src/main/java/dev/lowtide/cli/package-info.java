/** The {@code lowtide} command: one class for each of its commands. */
package dev.lowtide.cli;
