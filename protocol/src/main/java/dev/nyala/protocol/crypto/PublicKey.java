package dev.nyala.protocol.crypto;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * A public key. Reading or parsing one does not check that it is a point on its curve, as nodeos
 * does not: chains hold keys that are not.
 *
 * <p>The natural order is the one that authorities must list their keys in. {@code toString} is the
 * form that nodeos prints: {@code EOS...} for K1, else {@code PUB_R1_...} or {@code PUB_WA_...}.
 */
public sealed interface PublicKey extends Packable, Comparable<PublicKey> {
  /** The size of a compressed curve point. */
  int POINT_SIZE = 33;

  KeyType type();

  /** Returns the compressed curve point. */
  Bytes point();

  /**
   * Whether nodeos takes this for a usable key, which it asks of proposed producers. The test is
   * uneven: only an R1 point is decoded, and one that cannot be throws rather than answers false.
   */
  boolean isValid();

  @Override
  default int packedSize() {
    return 1 + POINT_SIZE;
  }

  /** Returns the {@code PUB_} form, for K1 keys too. */
  default String toTypedString() {
    return KeyText.format(KeyText.PUBLIC, this);
  }

  @Override
  default void write(ByteWriter out) {
    out.writeVarUint32(type().index());
    out.writeRaw(point());
  }

  @Override
  default int compareTo(PublicKey other) {
    if (type() != other.type()) {
      return type().compareTo(other.type());
    }
    int order = point().compareTo(other.point());
    if (order == 0 && this instanceof WebAuthn a && other instanceof WebAuthn b) {
      order = Integer.compare(a.userPresence, b.userPresence);
      return order != 0 ? order : a.rpid.compareTo(b.rpid);
    }
    return order;
  }

  static PublicKey read(ByteReader in) {
    return readBody(KeyType.read(in), in);
  }

  /** Parses {@code EOS...}, {@code PUB_K1_...}, {@code PUB_R1_...} or {@code PUB_WA_...}. */
  static PublicKey parse(String text) {
    return KeyText.isLegacyPublicKey(text)
        ? new K1(KeyText.parseLegacyPublicKey(text))
        : KeyText.parse(KeyText.PUBLIC, text, PublicKey::readBody);
  }

  private static PublicKey readBody(KeyType type, ByteReader in) {
    Bytes point = Bytes.wrap(in.readRaw(POINT_SIZE));
    return switch (type) {
      case K1 -> new K1(point);
      case R1 -> new R1(point);
      case WA -> {
        var key = new WebAuthn(point, in.readUint8(), in.readBytes());
        if (!key.isValid()) {
          throw ErrorCode.ASSERT.because("a WebAuthn key must name its relying party");
        }
        yield key;
      }
    };
  }

  private static void requirePointSize(Bytes point) {
    if (point.size() != POINT_SIZE) {
      throw new IllegalArgumentException("a compressed point has 33 bytes, not " + point.size());
    }
  }

  /** A secp256k1 key. */
  record K1(Bytes point) implements PublicKey {
    /** What nodeos uses where there is no key: a K1 key of zeros. */
    public static final PublicKey EMPTY = new K1(Bytes.wrap(new byte[POINT_SIZE]));

    public K1 {
      requirePointSize(point);
    }

    @Override
    public KeyType type() {
      return KeyType.K1;
    }

    @Override
    public boolean isValid() {
      return !equals(EMPTY);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof K1 key && point.equals(key.point);
    }

    @Override
    public int hashCode() {
      return point.hashCode();
    }

    @Override
    public String toString() {
      return KeyText.formatLegacyPublicKey(point);
    }
  }

  /** A P-256 key. */
  record R1(Bytes point) implements PublicKey {
    public R1 {
      requirePointSize(point);
    }

    @Override
    public KeyType type() {
      return KeyType.R1;
    }

    @Override
    public boolean isValid() {
      byte[] encoded = point.toArray();
      if (encoded[0] == 0) {
        return false;
      }
      if (!P256.isPoint(encoded)) {
        throw ErrorCode.UNSPECIFIED.because(this + " is not a point on the R1 curve");
      }
      return true;
    }

    @Override
    public String toString() {
      return toTypedString();
    }
  }

  /**
   * A P-256 key held by an authenticator, bound to one relying party.
   *
   * @param userPresence what a signature must attest; any byte is accepted on the wire
   * @param rpid the relying party's host name, as bytes because it need not be UTF-8. It is empty
   *     only in a recovered key.
   */
  record WebAuthn(Bytes point, int userPresence, Bytes rpid) implements PublicKey {
    public static final int PRESENCE_NONE = 0;
    public static final int PRESENCE_PRESENT = 1;
    public static final int PRESENCE_VERIFIED = 2;

    public WebAuthn {
      requirePointSize(point);
    }

    @Override
    public KeyType type() {
      return KeyType.WA;
    }

    @Override
    public boolean isValid() {
      return !rpid.isEmpty();
    }

    @Override
    public int packedSize() {
      return pack().length;
    }

    @Override
    public void write(ByteWriter out) {
      PublicKey.super.write(out);
      out.writeUint8(userPresence);
      out.writeBytes(rpid);
    }

    @Override
    public String toString() {
      return toTypedString();
    }
  }
}
