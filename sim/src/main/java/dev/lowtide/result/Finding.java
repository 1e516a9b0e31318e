package dev.lowtide.result;

/** Something that the figures show, in plain words; the code is for programs. */
public record Finding(String code, String message) {}
