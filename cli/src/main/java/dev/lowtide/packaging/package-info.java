/** Programs that the launcher's build and scripts/release run. */
package dev.lowtide.packaging;
