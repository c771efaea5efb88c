package dev.nyala.wasm.compiler;

/**
 * One call of {@code apply}.
 *
 * @param context what host functions receive first
 * @param deadline called every few microseconds of work; it stops the run by throwing
 */
public record Invocation(
    long receiver,
    long account,
    long action,
    Object context,
    Runnable deadline,
    RunLimits limits) {}
