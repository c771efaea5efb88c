package dev.nyala.chain.consensus;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Finalizers that are known by a number, each with one vote. */
public final class Policies {
  private static final Map<Integer, BlsPrivateKey> KEYS = new ConcurrentHashMap<>();

  private Policies() {}

  public static BlsPrivateKey key(int finalizer) {
    return KEYS.computeIfAbsent(
        finalizer, _ -> BlsPrivateKey.fromSeed(Digest.of(new byte[] {(byte) finalizer}).toArray()));
  }

  /** One letter for each finalizer: {@code s}trong, {@code w}eak, {@code b}oth, or {@code -}. */
  public static QcSignature votes(String letters, BlsSignature signature) {
    return new QcSignature(voters(letters, "sb"), voters(letters, "wb"), signature);
  }

  private static Optional<VoteBitset> voters(String letters, String wanted) {
    var bits = new BitSet();
    IntStream.range(0, letters.length())
        .filter(i -> wanted.indexOf(letters.charAt(i)) >= 0)
        .forEach(bits::set);
    return bits.isEmpty() ? Optional.empty() : Optional.of(VoteBitset.of(letters.length(), bits));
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
