/**
 * Loads the bundled native libraries and calls them. Start at {@link
 * dev.nyala.protocol.crypto.ffi.NativeLibrary}. For the cryptography packages only: addresses here
 * are raw and unchecked.
 *
 * <p>Libraries and functions may be used from any thread, a {@code Scratch} from its own.
 */
@NullMarked
package dev.nyala.protocol.crypto.ffi;

import org.jspecify.annotations.NullMarked;
