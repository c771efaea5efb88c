package dev.nyala.chain.consensus;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.util.Arrays;

/** Finalizers that are known by a number, each with one vote. */
public final class Policies {
  private Policies() {}

  public static BlsPrivateKey key(int finalizer) {
    return BlsPrivateKey.fromSeed(Digest.of(new byte[] {(byte) finalizer}).toArray());
  }

  public static FinalizerPolicy of(long generation, long threshold, int... finalizers) {
    return new FinalizerPolicy(
        generation,
        threshold,
        Arrays.stream(finalizers)
            .mapToObj(each -> new FinalizerAuthority(Bytes.EMPTY, 1, key(each).publicKey()))
            .toList());
  }
}
