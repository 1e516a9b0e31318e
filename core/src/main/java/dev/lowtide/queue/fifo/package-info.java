/** Drop-tail queues. */
package dev.lowtide.queue.fifo;
