/** Microbenchmarks, run by the scripts named bench-*. */
@NullMarked
package dev.lowtide.bench;

import org.jspecify.annotations.NullMarked;
