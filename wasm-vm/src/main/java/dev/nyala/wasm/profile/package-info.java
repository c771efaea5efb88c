/**
 * Counts what instrumented code does, by function and by line. Start at {@link Profiler}, which
 * follows one run on that run's thread.
 */
@NullMarked
package dev.nyala.wasm.profile;

import org.jspecify.annotations.NullMarked;
