package dev.nyala.protocol.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import java.util.Arrays;
import java.util.function.BiFunction;

/**
 * The checksummed base-58 text forms. No error quotes its input, since a private key is easily
 * pasted where a public one belongs.
 */
final class KeyText {
  static final String PUBLIC = "PUB";
  static final String PRIVATE = "PVT";
  static final String SIGNATURE = "SIG";

  private static final String LEGACY_PUBLIC = "EOS";
  private static final byte WIF_VERSION = (byte) 0x80;
  private static final int CHECKSUM_SIZE = 4;

  private KeyText() {}

  /** Formats a value whose binary form starts with its type index as {@code KIND_TYPE_data}. */
  static String format(String kind, Packable value) {
    byte[] packed = value.pack();
    KeyType type = KeyType.read(new ByteReader(packed));
    byte[] body = Arrays.copyOfRange(packed, 1, packed.length);
    return kind + '_' + type + '_' + encode(body, checksum(body, type.name()));
  }

  static <T extends Packable> T parse(
      String kind, String text, BiFunction<KeyType, ByteReader, T> bodyReader) {
    KeyType type = typeOf(kind, text);
    var in = new ByteReader(Base58.decode(text.substring(prefix(kind, type).length())));
    T value = bodyReader.apply(type, in);
    byte[] claimed = in.readRaw(CHECKSUM_SIZE);
    // The checksum covers the value as packed again, which an overlong length prefix is not.
    byte[] packed = value.pack();
    byte[] body = Arrays.copyOfRange(packed, 1, packed.length);
    if (in.remaining() > 0 || !endsWith(claimed, checksum(body, type.name()))) {
      throw mistyped();
    }
    return value;
  }

  static boolean isLegacyPublicKey(String text) {
    return text.startsWith(LEGACY_PUBLIC) && text.indexOf('_') < 0;
  }

  static String formatLegacyPublicKey(Bytes point) {
    byte[] body = point.toArray();
    return LEGACY_PUBLIC + encode(body, checksum(body, ""));
  }

  static Bytes parseLegacyPublicKey(String text) {
    byte[] data = Base58.decode(text.substring(LEGACY_PUBLIC.length()));
    byte[] point = Arrays.copyOf(data, PublicKey.POINT_SIZE);
    if (data.length != point.length + CHECKSUM_SIZE || !endsWith(data, checksum(point, ""))) {
      throw mistyped();
    }
    return Bytes.wrap(point);
  }

  static String formatWif(byte[] secret) {
    var body = new byte[1 + secret.length];
    body[0] = WIF_VERSION;
    System.arraycopy(secret, 0, body, 1, secret.length);
    return encode(body, sha256(sha256(body)));
  }

  /** Like nodeos, ignores the version and Bitcoin's compression flag, and takes a single hash. */
  static byte[] parseWif(String text) {
    byte[] data = Base58.decode(text);
    if (data.length <= CHECKSUM_SIZE) {
      throw mistyped();
    }
    byte[] body = Arrays.copyOf(data, data.length - CHECKSUM_SIZE);
    byte[] hash = sha256(body);
    if (!endsWith(data, hash) && !endsWith(data, sha256(hash))) {
      throw mistyped();
    }
    return Arrays.copyOfRange(body, 1, 1 + PrivateKey.SIZE);
  }

  private static KeyType typeOf(String kind, String text) {
    for (KeyType type : KeyType.values()) {
      String prefix = prefix(kind, type);
      if (text.startsWith(prefix) && text.length() > prefix.length()) {
        return type;
      }
    }
    throw ErrorCode.ASSERT.because(
        switch (kind) {
          case PUBLIC -> "a public key starts with EOS, PUB_K1_, PUB_R1_ or PUB_WA_";
          case PRIVATE -> "a private key starts with 5, PVT_K1_ or PVT_R1_";
          default -> "a signature starts with SIG_K1_, SIG_R1_ or SIG_WA_";
        });
  }

  private static String prefix(String kind, KeyType type) {
    return kind + '_' + type + '_';
  }

  private static String encode(byte[] body, byte[] checksum) {
    byte[] data = Arrays.copyOf(body, body.length + CHECKSUM_SIZE);
    System.arraycopy(checksum, 0, data, body.length, CHECKSUM_SIZE);
    return Base58.encode(data);
  }

  private static byte[] checksum(byte[] body, String suffix) {
    byte[] input = Arrays.copyOf(body, body.length + suffix.length());
    System.arraycopy(suffix.getBytes(US_ASCII), 0, input, body.length, suffix.length());
    return HashAlgorithm.RIPEMD160.hash(input);
  }

  private static byte[] sha256(byte[] data) {
    return Digest.of(data).toArray();
  }

  private static boolean endsWith(byte[] data, byte[] checksum) {
    return Arrays.equals(
        data, data.length - CHECKSUM_SIZE, data.length, checksum, 0, CHECKSUM_SIZE);
  }

  private static ChainException mistyped() {
    return ErrorCode.ASSERT.because(
        "the key or signature does not match its checksum; check that it was copied whole");
  }
}
