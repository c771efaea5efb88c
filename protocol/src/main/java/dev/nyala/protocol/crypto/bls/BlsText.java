package dev.nyala.protocol.crypto.bls;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.Base64Url;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import java.util.Arrays;

/** The text forms: a prefix, then the value and a checksum in base64url. No error quotes them. */
final class BlsText {
  private static final int CHECKSUM_SIZE = 4;

  private BlsText() {}

  static String format(String prefix, byte[] value) {
    return prefix + Base64Url.encode(withChecksum(value));
  }

  static byte[] parse(String prefix, int size, String text) {
    if (!text.startsWith(prefix)) {
      throw ErrorCode.ASSERT.because("this BLS value must start with " + prefix);
    }
    byte[] data = Base64Url.decode(text.substring(prefix.length()));
    var in = new ByteReader(data);
    byte[] value = in.readRaw(size);
    in.skip(CHECKSUM_SIZE);
    if (!Arrays.equals(data, withChecksum(value))) {
      throw ErrorCode.ASSERT.because(
          "the " + prefix + " value does not match its checksum; check that it was copied whole");
    }
    return value;
  }

  private static byte[] withChecksum(byte[] value) {
    byte[] data = Arrays.copyOf(value, value.length + CHECKSUM_SIZE);
    System.arraycopy(HashAlgorithm.RIPEMD160.hash(value), 0, data, value.length, CHECKSUM_SIZE);
    return data;
  }
}
