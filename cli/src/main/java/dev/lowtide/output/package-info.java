/** Presents results, as JSON for programs and as tables for people. */
package dev.lowtide.output;
