/** Self-contained HTML pages: the frame that every report shares, and the report of a run. */
package dev.lowtide.report;
