package dev.nyala.protocol.crypto;

import static dev.nyala.protocol.crypto.Secp256k1.ORDER;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.crypto.k1.Point;
import dev.nyala.protocol.crypto.k1.PointSum;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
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

  /** A key whose point is decoded once, however many batches expect it. Thread-safe. */
  public static final class Signer {
    private final PublicKey key;
    private volatile @Nullable Point point;

    public Signer(PublicKey key) {
      this.key = key;
    }

    public PublicKey key() {
      return key;
    }

    private @Nullable Point point() {
      if (point == null && key instanceof PublicKey.K1) {
        byte[] compressed = key.point().unsafeArray();
        if (compressed[0] == 2 || compressed[0] == 3) {
          point = Point.withX(compressed, 1, compressed[0] == 3);
        }
      }
      return point;
    }
  }

  private record Claim(Point negatedR, BigInteger r, BigInteger s, BigInteger hash, Point key) {}

  private final List<Claim> claims = new ArrayList<>();

  /**
   * Claims that {@code signature.recover(digest)} gives this key. Returns false, and adds nothing,
   * if a batch cannot tell.
   */
  public boolean add(Signature signature, Digest digest, Signer signer) {
    byte[] compact = signature.compact().unsafeArray();
    // A canonical r or s is above zero and below the order. Recovery ids 2 and 3 are never seen.
    if (!(signature instanceof Signature.K1)
        || !CompactSignature.hasHeader(compact)
        || !CompactSignature.isCanonical(compact)
        || CompactSignature.recoveryId(compact) > 1) {
      return false;
    }
    Point key = signer.point();
    Point negatedR = Point.withX(compact, 1, CompactSignature.recoveryId(compact) == 0);
    if (key == null || negatedR == null) {
      return false;
    }
    var hash = new BigInteger(1, digest.toArray());
    return claims.add(
        new Claim(negatedR, CompactSignature.r(compact), CompactSignature.s(compact), hash, key));
  }

  /** Whether every claim is true. False is certain. */
  public boolean holds() {
    byte[] weights = new byte[WEIGHT_BYTES * claims.size()];
    new SecureRandom().nextBytes(weights);
    BigInteger[] inverses = inversesOfS();
    var sum = new PointSum();
    var factors = new IdentityHashMap<Point, BigInteger>();
    for (int i = 0; i < claims.size(); i++) {
      Claim claim = claims.get(i);
      var weight = new BigInteger(1, weights, i * WEIGHT_BYTES, WEIGHT_BYTES);
      BigInteger share = weight.multiply(inverses[i]);
      sum.include(claim.negatedR(), weight);
      factors.merge(Point.GENERATOR, share.multiply(claim.hash()), BigInteger::add);
      factors.merge(claim.key(), share.multiply(claim.r()), BigInteger::add);
    }
    factors.forEach((point, factor) -> sum.include(point, factor.mod(ORDER)));
    return sum.isInfinity();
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
