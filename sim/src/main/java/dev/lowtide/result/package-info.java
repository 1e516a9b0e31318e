/** What a run found, as immutable values. Figures cover the time after the warm-up unless they say otherwise. */
package dev.lowtide.result;
