/**
 * The hashes that contracts can call; start at {@link
 * dev.nyala.protocol.crypto.hash.HashAlgorithm}. Stateless, so any thread may call.
 */
@NullMarked
package dev.nyala.protocol.crypto.hash;

import org.jspecify.annotations.NullMarked;
