package dev.nyala.protocol.crypto;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.crypto.ec.CustomNamedCurves;

/** Turns what an ordinary ECDSA device gives into Antelope's keys and signatures. */
public final class PlainEcdsa {
  private static final int SCALAR_SIZE = 32;
  private static final int UNCOMPRESSED_POINT_SIZE = 1 + 2 * SCALAR_SIZE;

  private PlainEcdsa() {}

  /**
   * The signature that the chain takes for this r and s. Empty if it is not canonical, as every
   * second K1 signature is, so that the device must sign again.
   *
   * @throws ChainException if another key made it
   */
  public static Optional<Signature> signature(PublicKey key, Digest digest, byte[] rAndS) {
    if (rAndS.length == 2 * SCALAR_SIZE) {
      boolean isK1 = key.type() == KeyType.K1;
      var r = new BigInteger(1, rAndS, 0, SCALAR_SIZE);
      var s = new BigInteger(1, rAndS, SCALAR_SIZE, SCALAR_SIZE);
      BigInteger lowS = s.min((isK1 ? Secp256k1.ORDER : P256.order()).subtract(s).abs());
      // The ids 2 and 3 are for an r that wrapped around the order: one signature in 2^128.
      for (int recoveryId = 0; recoveryId < 2; recoveryId++) {
        byte[] compact = CompactSignature.of(recoveryId, r, lowS);
        Signature signature =
            isK1 ? new Signature.K1(Bytes.wrap(compact)) : new Signature.R1(Bytes.wrap(compact));
        if (isBy(key, signature, digest)) {
          return Optional.of(signature).filter(_ -> !isK1 || CompactSignature.isCanonical(compact));
        }
      }
    }
    throw ErrorCode.WRONG_SIGNING_KEY.because("it signs with another key than " + key);
  }

  private static boolean isBy(PublicKey key, Signature signature, Digest digest) {
    try {
      return signature.recover(digest, false).equals(key);
    } catch (ChainException _) {
      return false;
    }
  }

  /** Takes the DER forms of a curve's name and of a point. Some devices leave the point bare. */
  public static PublicKey publicKey(byte[] curveName, byte[] point) {
    try {
      var curve = ASN1ObjectIdentifier.getInstance(curveName);
      boolean isK1 = curve.equals(SECObjectIdentifiers.secp256k1);
      if (!isK1 && !curve.equals(SECObjectIdentifiers.secp256r1)) {
        throw new IllegalArgumentException("its curve is " + curve);
      }
      byte[] bare =
          point.length == UNCOMPRESSED_POINT_SIZE
              ? point
              : ASN1OctetString.getInstance(point).getOctets();
      Bytes compressed =
          Bytes.wrap(
              CustomNamedCurves.getByOID(curve).getCurve().decodePoint(bare).getEncoded(true));
      return isK1 ? new PublicKey.K1(compressed) : new PublicKey.R1(compressed);
    } catch (IllegalArgumentException foreign) {
      throw ErrorCode.ASSERT.because(
          "the key is neither secp256k1 nor secp256r1 (" + foreign.getMessage() + ")");
    }
  }
}
