/** Runs a scenario in virtual time. */
package dev.lowtide.engine;
