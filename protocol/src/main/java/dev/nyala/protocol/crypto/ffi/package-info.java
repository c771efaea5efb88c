/**
 * Loads the bundled native libraries and calls them. Start at {@link
 * dev.nyala.protocol.crypto.ffi.NativeLibrary}. Addresses here are raw and unchecked, so only the
 * cryptography packages and the block log's one system call use it.
 *
 * <p>Libraries and functions may be used from any thread, a {@code Scratch} from its own.
 */
@NullMarked
package dev.nyala.protocol.crypto.ffi;

import org.jspecify.annotations.NullMarked;
