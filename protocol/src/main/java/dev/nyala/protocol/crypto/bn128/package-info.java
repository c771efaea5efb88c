/**
 * The alt_bn128 (BN254) curve and its pairing, in plain Java. Start at {@link
 * dev.nyala.protocol.crypto.bn128.AltBn128}. Inputs are public, so nothing here is constant-time.
 *
 * <p>All values are immutable, and any thread may call.
 */
@NullMarked
package dev.nyala.protocol.crypto.bn128;

import org.jspecify.annotations.NullMarked;
