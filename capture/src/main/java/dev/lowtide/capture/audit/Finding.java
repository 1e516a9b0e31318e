package dev.lowtide.capture.audit;

/**
 * Something that is wrong, or that limits what the capture can show.
 *
 * @param code a stable name for scripts
 * @param message what was seen, and the rule
 */
public record Finding(String code, String message) {}
