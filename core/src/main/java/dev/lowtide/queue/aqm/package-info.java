/** The single-queue and flow-queue AQMs, with the parameters of tc and the behaviour of Linux. */
package dev.lowtide.queue.aqm;
