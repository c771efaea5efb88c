/**
 * The keys and signatures of accounts and producers: K1 (secp256k1), R1 (P-256) and WebAuthn, in
 * binary and in text. Start at {@link dev.nyala.protocol.crypto.Signature}.
 *
 * <p>Keys and signatures are immutable and may be used from any thread.
 */
@NullMarked
package dev.nyala.protocol.crypto;

import org.jspecify.annotations.NullMarked;
