/**
 * Loads the bundled native libraries and calls them. Start at {@link
 * dev.nyala.platform.ffi.NativeLibrary}. Addresses here are raw and unchecked, so only cryptography
 * and a few system calls use it.
 *
 * <p>Libraries and functions may be used from any thread, a {@code NativeScratch} from its own.
 */
@NullMarked
package dev.nyala.platform.ffi;

import org.jspecify.annotations.NullMarked;
