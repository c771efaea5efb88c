/**
 * The values that every other package speaks in: names, assets, times, digests and errors. Start at
 * {@link dev.nyala.protocol.Name} and {@link dev.nyala.protocol.ErrorCode}. Their binary forms are
 * in {@code dev.nyala.protocol.codec}.
 *
 * <p>An unsigned 8- or 16-bit number is an {@code int}, an unsigned 32-bit one a non-negative
 * {@code long}, and an unsigned 64-bit one the raw bits of a {@code long}. All values are immutable
 * and may be shared between threads.
 */
@NullMarked
package dev.nyala.protocol;

import org.jspecify.annotations.NullMarked;
