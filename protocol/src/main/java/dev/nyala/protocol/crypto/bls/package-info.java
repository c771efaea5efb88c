/**
 * BLS12-381 on blst: the keys and signatures of finalizers, and the primitives that contracts call.
 * Start at {@link dev.nyala.protocol.crypto.bls.BlsVerifier}.
 *
 * <p>Everything may be used from any thread. Reading and printing need no native code.
 */
@NullMarked
package dev.nyala.protocol.crypto.bls;

import org.jspecify.annotations.NullMarked;
