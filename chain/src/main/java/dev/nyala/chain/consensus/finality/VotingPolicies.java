package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.List;
import java.util.Optional;

/** The policies that vote on one block. A certificate needs a quorum of each. */
public record VotingPolicies(FinalizerPolicy active, Optional<FinalizerPolicy> pending) {
  private static final byte[] WEAK_SUFFIX = {'W', 'E', 'A', 'K'};

  /** The bytes that a finalizer signs to vote for the block with this digest. */
  public static byte[] ballot(Digest finalityDigest, boolean strong) {
    return strong
        ? finalityDigest.toArray()
        : new ByteWriter(36).writeDigest(finalityDigest).writeRaw(WEAK_SUFFIX).toArray();
  }

  /** The position of {@code key} in {@code policy}, or -1. */
  public static int indexOf(FinalizerPolicy policy, BlsPublicKey key) {
    List<FinalizerAuthority> finalizers = policy.finalizers();
    for (int i = 0; i < finalizers.size(); i++) {
      if (finalizers.get(i).publicKey().equals(key)) {
        return i;
      }
    }
    return -1;
  }

  /** The entry for {@code key} in the active policy, or failing that in the pending one. */
  public Optional<FinalizerAuthority> find(BlsPublicKey key) {
    return find(active, key).or(() -> pending.flatMap(policy -> find(policy, key)));
  }

  private static Optional<FinalizerAuthority> find(FinalizerPolicy policy, BlsPublicKey key) {
    int index = indexOf(policy, key);
    return index < 0 ? Optional.empty() : Optional.of(policy.finalizers().get(index));
  }
}
