/** Declared parameters: one declaration gives parsing, validation, help and the resolved value. */
package dev.lowtide.param;
