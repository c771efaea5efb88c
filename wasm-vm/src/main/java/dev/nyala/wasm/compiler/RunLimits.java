package dev.nyala.wasm.compiler;

/**
 * The limits that apply while a module runs.
 *
 * @param pages the most memory
 * @param callDepth the most frames at once, counting {@code apply} and host functions
 */
public record RunLimits(long pages, long callDepth) {}
