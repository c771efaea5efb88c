package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import java.util.function.Predicate;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECFieldElement;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Recoverable ECDSA on one of BouncyCastle's curves. Range rules are the caller's. */
final class EcdsaCurve {
  private final ECCurve curve;
  private final ECPoint generator;
  private final BigInteger order;

  EcdsaCurve(String name) {
    X9ECParameters parameters = CustomNamedCurves.getByName(name);
    curve = parameters.getCurve();
    generator = parameters.getG();
    order = parameters.getN();
  }

  BigInteger order() {
    return order;
  }

  boolean isHigh(BigInteger s) {
    return s.compareTo(order.shiftRight(1)) > 0;
  }

  byte[] publicPoint(byte[] secret) {
    return timesGenerator(new BigInteger(1, secret)).getEncoded(true);
  }

  /** Returns the point with this x and this parity of y, or null if there is none. */
  @Nullable ECPoint decompress(BigInteger x, boolean oddY) {
    if (!curve.isValidFieldElement(x)) {
      return null;
    }
    ECFieldElement fieldX = curve.fromBigInteger(x);
    ECFieldElement y = fieldX.square().add(curve.getA()).multiply(fieldX).add(curve.getB()).sqrt();
    if (y == null) {
      return null;
    }
    return curve.createPoint(x, (y.testBitZero() == oddY ? y : y.negate()).toBigInteger());
  }

  /** Returns the signer's point, which may be infinity, or null if r names no point. */
  @Nullable ECPoint recover(byte[] signature, byte[] digest) {
    int recoveryId = CompactSignature.recoveryId(signature);
    BigInteger r = CompactSignature.r(signature);
    ECPoint nonce = decompress(recoveryId >= 2 ? r.add(order) : r, (recoveryId & 1) == 1);
    BigInteger reducedR = r.mod(order);
    if (nonce == null || reducedR.signum() == 0) {
      return null;
    }
    BigInteger inverse = BigIntegers.modOddInverseVar(order, reducedR);
    BigInteger ofGenerator = new BigInteger(1, digest).negate().multiply(inverse).mod(order);
    BigInteger ofNonce = CompactSignature.s(signature).multiply(inverse).mod(order);
    return ECAlgorithms.sumOfTwoMultiplies(generator, ofGenerator, nonce, ofNonce).normalize();
  }

  /** Signs with a low s, trying the nonces of RFC 6979 from the second on, as nodeos does. */
  byte[] sign(byte[] secret, byte[] digest, Predicate<byte[]> acceptable) {
    var key = new BigInteger(1, secret);
    var message = new BigInteger(1, digest);
    var nonces = new Rfc6979(order, secret, message);
    var _ = nonces.next();
    while (true) {
      byte[] signature = signWithNonce(key, message, nonces.next());
      if (signature != null && acceptable.test(signature)) {
        return signature;
      }
    }
  }

  private byte @Nullable [] signWithNonce(BigInteger key, BigInteger message, BigInteger nonce) {
    ECPoint point = timesGenerator(nonce);
    BigInteger x = point.getAffineXCoord().toBigInteger();
    BigInteger r = x.mod(order);
    BigInteger s =
        BigIntegers.modOddInverse(order, nonce).multiply(message.add(key.multiply(r))).mod(order);
    if (r.signum() == 0 || s.signum() == 0) {
      return null;
    }
    int recoveryId = (x.equals(r) ? 0 : 2) | (point.getAffineYCoord().testBitZero() ? 1 : 0);
    return isHigh(s)
        ? CompactSignature.of(recoveryId ^ 1, r, order.subtract(s))
        : CompactSignature.of(recoveryId, r, s);
  }

  private ECPoint timesGenerator(BigInteger secret) {
    return new FixedPointCombMultiplier().multiply(generator, secret).normalize();
  }
}
