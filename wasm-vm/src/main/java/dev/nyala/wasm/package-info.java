/**
 * What an embedder's host functions see of the WebAssembly engine: the {@link LinearMemory}, the
 * {@link HostImport} that links a function, and the two ways to end a run, {@link Trap} and {@link
 * WasmExit}. Modules are read in {@code binary} and compiled in {@code compiler}.
 *
 * <p>A memory belongs to the one thread that is running on it.
 */
@NullMarked
package dev.nyala.wasm;

import org.jspecify.annotations.NullMarked;
