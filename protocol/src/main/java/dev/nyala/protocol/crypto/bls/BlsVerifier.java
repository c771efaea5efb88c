package dev.nyala.protocol.crypto.bls;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.crypto.bls.BlsClaim.Term;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Verifies votes and certificates, singly or in batches. Share one instance between threads: it
 * remembers hashed messages, which all the votes on a block have in common, and aggregate keys,
 * which most certificates have in common.
 *
 * <p>A batch multiplies each claim by a secret random weight and checks the sum. Messages that
 * share a key are summed before they are paired, so a run of certificates from the same voters
 * needs two Miller loops in all. A bad claim slips through with a probability of 2^-63.
 */
public final class BlsVerifier {
  private static final int MESSAGES_MAX = 1_024; // Several minutes of blocks, strong and weak.
  private static final int AGGREGATES_MAX = 256;

  private final LoadingCache<Bytes, byte[]> hashes =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MESSAGES_MAX)
          .build(BlsVerifier::hash);
  private final LoadingCache<List<BlsPublicKey>, BlsPublicKey> aggregates =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(AGGREGATES_MAX)
          .build(BlsPublicKey::aggregate);

  /** Like {@link BlsPublicKey#aggregate}, but remembers the result and its subgroup check. */
  public BlsPublicKey aggregate(List<BlsPublicKey> keys) {
    return aggregates.get(List.copyOf(keys));
  }

  public boolean verify(BlsPublicKey key, Bytes message, BlsSignature signature) {
    return verify(BlsClaim.of(key, message, signature));
  }

  public boolean verify(BlsClaim claim) {
    if (!claim.isInSubgroups()) {
      return false;
    }
    try (var scratch = new NativeScratch()) {
      var product = new PairingProduct(scratch);
      for (Term term : claim.terms()) {
        long key = Group.G1.decode(scratch, term.key().point());
        product.include(key, scratch.copyOf(hashes.get(term.message())));
      }
      long signature = Group.G2.decode(scratch, claim.signature().point());
      product.include(Blst.NEGATED_G1_GENERATOR, signature);
      return product.isOne();
    }
  }

  /** Whether every claim is true. False is certain. */
  public boolean verifyAll(List<BlsClaim> claims) {
    if (claims.size() <= 1) {
      return claims.isEmpty() || verify(claims.getFirst());
    }
    var random = new SecureRandom();
    var signatures = new WeightedPoints();
    Map<BlsPublicKey, WeightedPoints> messagesByKey = new LinkedHashMap<>();
    try (var scratch = new NativeScratch()) {
      long decoded = scratch.allocate(BlsSignature.SIZE);
      for (BlsClaim claim : claims) {
        if (!claim.isInSubgroups()) {
          return false;
        }
        long weight = random.nextLong() | 1;
        Blst.decode(claim.signature().point(), decoded);
        signatures.add(NativeScratch.read(decoded, BlsSignature.SIZE), weight);
        for (Term term : claim.terms()) {
          messagesByKey
              .computeIfAbsent(term.key(), _ -> new WeightedPoints())
              .add(hashes.get(term.message()), weight);
        }
      }
      var product = new PairingProduct(scratch);
      messagesByKey.forEach(
          (key, messages) ->
              product.include(Group.G1.decode(scratch, key.point()), messages.sum(scratch)));
      product.include(Blst.NEGATED_G1_GENERATOR, signatures.sum(scratch));
      return product.isOne();
    }
  }

  /** Returns the message's point in blst's affine form. */
  private static byte[] hash(Bytes message) {
    try (var scratch = new NativeScratch()) {
      long point = Blst.hash(scratch, message.unsafeArray(), Blst.SIGNING);
      return NativeScratch.read(Group.G2.toAffine(scratch, point), BlsSignature.SIZE);
    }
  }

  /** Points of G2's subgroup, in blst's affine form, each with its weight. */
  private static final class WeightedPoints {
    private final List<byte[]> points = new ArrayList<>();
    private final List<Long> weights = new ArrayList<>();

    void add(byte[] affine, long weight) {
      if (!BaseField.isZero(affine)) {
        points.add(affine);
        weights.add(weight);
      }
    }

    /** Returns the address of the affine sum. */
    long sum(NativeScratch scratch) {
      int count = points.size();
      long pointArray = scratch.allocate((long) count * BlsSignature.SIZE);
      long weightArray = scratch.allocate((long) count * Long.BYTES);
      for (int i = 0; i < count; i++) {
        NativeScratch.write(pointArray + (long) i * BlsSignature.SIZE, points.get(i));
        NativeScratch.writeLong(weightArray + (long) i * Long.BYTES, weights.get(i));
      }
      long sum = Group.G2.weightedSumInSubgroup(scratch, pointArray, weightArray, count);
      return Group.G2.toAffine(scratch, sum);
    }
  }
}
