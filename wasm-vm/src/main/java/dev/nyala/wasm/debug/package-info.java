/**
 * Turns positions in a module into function names and source lines, by its name section and its
 * DWARF, of versions 2 to 5. Start at {@link Symbols}, which is immutable.
 */
@NullMarked
package dev.nyala.wasm.debug;

import org.jspecify.annotations.NullMarked;
