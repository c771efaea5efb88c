/**
 * Arithmetic on secp256k1 for the one thing that libsecp256k1 does not offer: summing the multiples
 * of many points. Start at {@link dev.nyala.protocol.crypto.k1.PointSum}. Inputs are public, so
 * nothing here is constant-time.
 */
@NullMarked
package dev.nyala.protocol.crypto.k1;

import org.jspecify.annotations.NullMarked;
