package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * RSA signatures of a SHA-256 hash, padded as in PKCS #1 v1.5. Unlike a library's verifier it takes
 * any numbers for a key, and a signature above the modulus, as WAX does.
 */
public final class RsaSha256 {
  /** The DER header that names SHA-256. */
  private static final byte[] DIGEST_INFO =
      HexFormat.of().parseHex("3031300d060960864801650304020105000420");

  private static final int HASH_SIZE = 32;

  /** Two bytes of header, at least eight of padding and a zero come before the digest. */
  public static final int MIN_SIZE = 11 + DIGEST_INFO.length + HASH_SIZE;

  private RsaSha256() {}

  /**
   * Whether the signature, raised to the exponent, is the padded hash.
   *
   * @param size the bytes that the hash is padded to, at least {@link #MIN_SIZE}
   */
  public static boolean verify(
      byte[] hash,
      int size,
      BigInteger signature,
      BigInteger exponent,
      BigInteger modulus,
      Runnable checkDeadline) {
    BigInteger expected = padded(hash, size);
    return modulus.compareTo(expected) > 0
        && ModularPower.compute(signature, exponent.toByteArray(), modulus, checkDeadline)
            .equals(expected);
  }

  private static BigInteger padded(byte[] hash, int size) {
    var block = new byte[size];
    int digestAt = size - HASH_SIZE - DIGEST_INFO.length;
    block[1] = 1;
    Arrays.fill(block, 2, digestAt - 1, (byte) 0xff);
    System.arraycopy(DIGEST_INFO, 0, block, digestAt, DIGEST_INFO.length);
    System.arraycopy(hash, 0, block, size - HASH_SIZE, HASH_SIZE);
    return new BigInteger(1, block);
  }
}
