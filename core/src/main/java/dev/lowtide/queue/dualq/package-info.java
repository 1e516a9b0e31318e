/** The DualQ Coupled AQM of RFC 9332, with PI2 or Curvy RED as its base AQM. */
package dev.lowtide.queue.dualq;
