package dev.lowtide.live.bridge;

import dev.lowtide.result.RunResult;

/** What a run on real packets found, and how far that can be trusted. */
public record LiveResult(RunResult run, SelfCheck self) {}
