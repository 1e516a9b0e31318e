/** TCP (RFC 9293) with SACK, RACK-TLP, PRR, pacing and ECN feedback, as a state machine without clock or I/O. */
package dev.lowtide.tcp;
