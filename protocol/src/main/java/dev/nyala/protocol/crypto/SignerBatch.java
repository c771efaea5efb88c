package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.crypto.Secp256k1.ORDER;
import static java.util.Objects.requireNonNull;

import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Confirms that many K1 signatures would recover to the keys that are expected of them, for a
 * fraction of what recovering them costs. For one thread.
 *
 * <p>A signature (r, s) of h names a point R, and recovers to the key Q exactly if R = (h G + r Q)
 * / s. The batch multiplies each such equation by a secret random weight and checks the sum. A
 * false claim slips through with a probability of 2^-64.
 */
public final class SignerBatch {
  private static final int WEIGHT_BYTES = 8;
  private static final byte EVEN_Y = 2;
  private static final byte ODD_Y = 3;
  private static final Bytes GENERATOR =
      Bytes.fromHex("0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798");

  /** A key whose point is decoded once, however many batches expect it. Thread-safe. */
  public static final class Signer {
    private final PublicKey key;
    private volatile @Nullable Bytes point;

    public Signer(PublicKey key) {
      this.key = key;
    }

    public PublicKey key() {
      return key;
    }

    private @Nullable Bytes point(NativeSecp256k1 curve) {
      if (point == null && key instanceof PublicKey.K1) {
        point = curve.parsePoint(key.point().unsafeArray());
      }
      return point;
    }
  }

  private record Claim(Bytes negatedR, BigInteger r, BigInteger s, BigInteger hash, Bytes key) {}

  private final List<Claim> claims = new ArrayList<>();

  /**
   * Claims that {@code signature.recover(digest)} gives this key. Returns false, and adds nothing,
   * if a batch cannot tell.
   */
  public boolean add(Signature signature, Digest digest, Signer signer) {
    byte[] compact = signature.compact().unsafeArray();
    // A canonical r or s is above zero and below the order. Recovery ids 2 and 3 are never seen.
    if (!(Secp256k1.fastest() instanceof NativeSecp256k1 curve)
        || !(signature instanceof Signature.K1)
        || !CompactSignature.hasHeader(compact)
        || !CompactSignature.isCanonical(compact)
        || CompactSignature.recoveryId(compact) > 1) {
      return false;
    }
    Bytes key = signer.point(curve);
    byte[] compressedR = Arrays.copyOf(compact, PublicKey.POINT_SIZE);
    compressedR[0] = CompactSignature.recoveryId(compact) == 0 ? ODD_Y : EVEN_Y;
    Bytes negatedR = curve.parsePoint(compressedR);
    if (key == null || negatedR == null) {
      return false;
    }
    var hash = new BigInteger(1, digest.toArray());
    return claims.add(
        new Claim(negatedR, CompactSignature.r(compact), CompactSignature.s(compact), hash, key));
  }

  /** Whether every claim is true. False is certain. */
  public boolean holds() {
    if (!(Secp256k1.fastest() instanceof NativeSecp256k1 curve)) {
      return claims.isEmpty();
    }
    try (var scratch = new NativeScratch()) {
      var sum = new PointSum(curve, scratch);
      includeClaims(sum, requireNonNull(curve.parsePoint(GENERATOR.unsafeArray())));
      return sum.isInfinity();
    }
  }

  private void includeClaims(PointSum sum, Bytes generator) {
    byte[] weights = new byte[WEIGHT_BYTES * claims.size()];
    new SecureRandom().nextBytes(weights);
    BigInteger[] inverses = inversesOfS();
    var factors = new IdentityHashMap<Bytes, BigInteger>();
    for (int i = 0; i < claims.size(); i++) {
      Claim claim = claims.get(i);
      var weight = new BigInteger(1, weights, i * WEIGHT_BYTES, WEIGHT_BYTES);
      BigInteger share = weight.multiply(inverses[i]);
      sum.include(claim.negatedR(), weight);
      factors.merge(generator, share.multiply(claim.hash()), BigInteger::add);
      factors.merge(claim.key(), share.multiply(claim.r()), BigInteger::add);
    }
    factors.forEach((point, factor) -> sum.include(point, factor.mod(ORDER)));
  }

  /** Montgomery's trick: one inversion, of the product of all. */
  private BigInteger[] inversesOfS() {
    var inverses = new BigInteger[claims.size()];
    BigInteger product = BigInteger.ONE;
    for (int i = 0; i < inverses.length; i++) {
      inverses[i] = product;
      product = product.multiply(claims.get(i).s()).mod(ORDER);
    }
    BigInteger inverse = product.modInverse(ORDER);
    for (int i = inverses.length - 1; i >= 0; i--) {
      inverses[i] = inverses[i].multiply(inverse);
      inverse = inverse.multiply(claims.get(i).s()).mod(ORDER);
    }
    return inverses;
  }
}
