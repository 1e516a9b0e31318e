/** The simulations behind the figures in the docs. */
@NullMarked
package dev.lowtide.bench.study;

import org.jspecify.annotations.NullMarked;
