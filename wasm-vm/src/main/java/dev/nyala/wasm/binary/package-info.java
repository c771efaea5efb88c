/**
 * Reads and validates the binary format of WebAssembly 1.0, exactly as nodeos does. Start at {@link
 * Modules}, which offers one method for each of its rule sets.
 *
 * <p>A {@link WasmModule} is immutable; any thread may parse.
 */
@NullMarked
package dev.nyala.wasm.binary;

import org.jspecify.annotations.NullMarked;
