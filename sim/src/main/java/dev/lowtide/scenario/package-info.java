/** What to run, as immutable values that cannot be built invalid. Each parameter is declared here, once. */
package dev.lowtide.scenario;
