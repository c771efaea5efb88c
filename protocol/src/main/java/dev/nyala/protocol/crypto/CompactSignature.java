package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import org.bouncycastle.util.BigIntegers;

/** The 65 bytes that every signature type shares: a header, then r and s, big-endian. */
final class CompactSignature {
  /** The first header that announces a compressed key. Signers add the recovery id to it. */
  static final int COMPRESSED_HEADER = 31;

  private static final int FIRST_HEADER = 27;
  private static final int LAST_HEADER = 34;
  private static final int R = 1;
  private static final int S = 33;
  private static final int SCALAR_SIZE = 32;

  private CompactSignature() {}

  static byte[] of(int recoveryId, BigInteger r, BigInteger s) {
    var signature = new byte[Signature.COMPACT_SIZE];
    signature[0] = (byte) (COMPRESSED_HEADER + recoveryId);
    BigIntegers.asUnsignedByteArray(r, signature, R, SCALAR_SIZE);
    BigIntegers.asUnsignedByteArray(s, signature, S, SCALAR_SIZE);
    return signature;
  }

  static boolean hasHeader(byte[] signature) {
    return signature[0] >= FIRST_HEADER && signature[0] <= LAST_HEADER;
  }

  static void requireHeader(byte[] signature) {
    if (!hasHeader(signature)) {
      throw ErrorCode.UNSPECIFIED.because(
          "a signature's first byte is from 27 to 34, not " + Byte.toUnsignedInt(signature[0]));
    }
  }

  static int recoveryId(byte[] signature) {
    return (signature[0] - FIRST_HEADER) & 3;
  }

  static BigInteger r(byte[] signature) {
    return new BigInteger(1, signature, R, SCALAR_SIZE);
  }

  static BigInteger s(byte[] signature) {
    return new BigInteger(1, signature, S, SCALAR_SIZE);
  }

  /** Whether r and s each take exactly 32 bytes as a DER integer: Antelope's rule for K1. */
  static boolean isCanonical(byte[] signature) {
    return fillsItsBytes(signature, R) && fillsItsBytes(signature, S);
  }

  private static boolean fillsItsBytes(byte[] signature, int at) {
    return signature[at] > 0 || (signature[at] == 0 && signature[at + 1] < 0);
  }
}
