/** Congestion controls, which know nothing of the transport that drives them, and the way to add one. */
package dev.lowtide.cc;
