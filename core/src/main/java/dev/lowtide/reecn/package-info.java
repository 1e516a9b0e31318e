/**
 * Re-ECN (draft-briscoe-tsvwg-re-ecn-tcp-09): the codepoints, a sender's bookkeeping, and the network's elements. In
 * this package a bare section number is that draft's, and "Framework" is draft-briscoe-conex-re-ecn-motiv-03.
 */
package dev.lowtide.reecn;
