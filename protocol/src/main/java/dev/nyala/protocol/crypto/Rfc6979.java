package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import java.util.Arrays;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.util.BigIntegers;

/**
 * The sequence of nonces of RFC 6979, section 3.2, for a 256-bit order and SHA-256. BouncyCastle's
 * leaves the RFC's after the first, since it does not renew its key between two nonces.
 */
final class Rfc6979 {
  private static final int SIZE = 32;

  private final BigInteger order;
  private byte[] key = new byte[SIZE];
  private byte[] value = new byte[SIZE];

  Rfc6979(BigInteger order, byte[] secret, BigInteger message) {
    this.order = order;
    Arrays.fill(value, (byte) 1);
    byte[] reduced = BigIntegers.asUnsignedByteArray(SIZE, message.mod(order));
    renew(new byte[] {0}, secret, reduced);
    renew(new byte[] {1}, secret, reduced);
  }

  BigInteger next() {
    BigInteger nonce;
    do {
      value = mac();
      nonce = new BigInteger(1, value);
      renew(new byte[] {0});
    } while (nonce.signum() == 0 || nonce.compareTo(order) >= 0);
    return nonce;
  }

  private void renew(byte[]... input) {
    key = mac(input);
    value = mac();
  }

  /** Of the present value, followed by the input. */
  private byte[] mac(byte[]... input) {
    var mac = new HMac(new SHA256Digest());
    mac.init(new KeyParameter(key));
    mac.update(value, 0, SIZE);
    for (byte[] part : input) {
      mac.update(part, 0, part.length);
    }
    var result = new byte[SIZE];
    mac.doFinal(result, 0);
    return result;
  }
}
