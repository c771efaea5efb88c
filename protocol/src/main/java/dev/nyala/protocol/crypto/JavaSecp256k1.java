package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import org.bouncycastle.math.ec.ECPoint;
import org.jspecify.annotations.Nullable;

/** K1 on BouncyCastle, for platforms where libsecp256k1 does not load. */
final class JavaSecp256k1 extends Secp256k1 {
  private final EcdsaCurve curve = new EcdsaCurve("secp256k1");

  @Override
  byte @Nullable [] recover(byte[] signature, byte[] digest, boolean compressed) {
    if (!isScalar(CompactSignature.r(signature)) || !isScalar(CompactSignature.s(signature))) {
      return null;
    }
    ECPoint point = curve.recover(signature, digest);
    return point == null || point.isInfinity() ? null : point.getEncoded(compressed);
  }

  @Override
  byte[] sign(byte[] secret, byte[] digest) {
    return curve.sign(secret, digest, CompactSignature::isCanonical);
  }

  @Override
  byte[] publicPoint(byte[] secret) {
    return curve.publicPoint(secret);
  }

  private static boolean isScalar(BigInteger value) {
    return value.signum() > 0 && value.compareTo(ORDER) < 0;
  }
}
