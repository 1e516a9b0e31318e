/** Turns flags and files into a scenario, remembering where each value came from so that errors can say. */
package dev.lowtide.config;
