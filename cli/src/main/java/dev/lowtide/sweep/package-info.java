/** Grids of runs: their plan, their folder, running them here or under Slurm, and their figures. */
package dev.lowtide.sweep;
