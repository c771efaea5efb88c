/**
 * Compiles a module to JVM classes, one for each function, and runs it. Start at {@link
 * CompiledModule}; {@code Translator} is the walk over a function's instructions.
 *
 * <p>A compiled module may run on several threads at once, each with its own machine.
 */
@NullMarked
package dev.nyala.wasm.compiler;

import org.jspecify.annotations.NullMarked;
