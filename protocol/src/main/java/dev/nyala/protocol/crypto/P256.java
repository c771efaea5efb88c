package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import org.bouncycastle.math.ec.ECPoint;

/**
 * NIST P-256, with nodeos's rules for R1 and for WebAuthn. Neither is textbook ECDSA: s may be zero
 * and r may exceed the group's order.
 */
final class P256 {
  private static final EcdsaCurve CURVE = new EcdsaCurve("secp256r1");

  private P256() {}

  static BigInteger order() {
    return CURVE.order();
  }

  static byte[] publicPoint(byte[] secret) {
    return CURVE.publicPoint(secret);
  }

  static byte[] sign(byte[] secret, byte[] digest) {
    return CURVE.sign(secret, digest, _ -> true);
  }

  static boolean isPoint(byte[] compressed) {
    var x = new BigInteger(1, compressed, 1, compressed.length - 1);
    return (compressed[0] == 2 || compressed[0] == 3) && CURVE.decompress(x, false) != null;
  }

  static byte[] recoverR1(byte[] signature, byte[] digest) {
    CompactSignature.requireHeader(signature);
    if (CURVE.isHigh(CompactSignature.s(signature))) {
      throw ErrorCode.UNSPECIFIED.because("the R1 signature has a high s; negate it or sign again");
    }
    ECPoint point = CURVE.recover(signature, digest);
    if (point == null) {
      throw noSigner();
    }
    // nodeos overlooks that it cannot encode infinity, and returns its untouched buffer.
    return point.isInfinity() ? new byte[PublicKey.POINT_SIZE] : point.getEncoded(true);
  }

  /** Takes any s, since authenticators do not normalise it, but only a compressed-key header. */
  static byte[] recoverWebAuthn(byte[] signature, byte[] digest) {
    CompactSignature.requireHeader(signature);
    ECPoint point =
        signature[0] < CompactSignature.COMPRESSED_HEADER ? null : CURVE.recover(signature, digest);
    if (point == null || point.isInfinity()) {
      throw noSigner();
    }
    return point.getEncoded(true);
  }

  private static ChainException noSigner() {
    return ErrorCode.UNSPECIFIED.because("no key can have made this P-256 signature");
  }
}
