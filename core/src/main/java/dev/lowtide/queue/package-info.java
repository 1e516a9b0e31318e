/** The contract between a link and its queue discipline, and the way to add a discipline. */
package dev.lowtide.queue;
