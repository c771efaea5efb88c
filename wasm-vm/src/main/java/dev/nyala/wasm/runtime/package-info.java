/**
 * What generated code runs on: the {@link Machine} with a run's state, and the instructions that
 * have no JVM twin. Members are public because generated classes live in other class loaders;
 * embedders need only {@code Machine}.
 *
 * <p>Floats travel as their bits, in {@code int} and {@code long}, so that no JIT compiler can
 * change a NaN. A machine belongs to one thread at a time; everything else may be shared.
 */
@NullMarked
package dev.nyala.wasm.runtime;

import org.jspecify.annotations.NullMarked;
