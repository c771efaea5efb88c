/**
 * The arithmetic that contracts import because WebAssembly lacks it: 128-bit integers and binary128
 * floats. Start at {@link dev.nyala.chain.numeric.Int128} and {@link
 * dev.nyala.chain.numeric.Float128}. Everything here is pure, and any thread may call it.
 */
@NullMarked
package dev.nyala.chain.numeric;

import org.jspecify.annotations.NullMarked;
