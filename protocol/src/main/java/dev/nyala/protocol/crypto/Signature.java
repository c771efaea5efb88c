package dev.nyala.protocol.crypto;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * A signature from which the signer's key can be recovered. {@code toString} is the {@code SIG_}
 * form.
 */
public sealed interface Signature extends Packable, Comparable<Signature> {
  /** The size of the compact form: a header byte with the recovery id, then r and s. */
  int COMPACT_SIZE = 65;

  KeyType type();

  Bytes compact();

  /**
   * Returns the key that signed {@code digest}, or throws a ChainException if there is none.
   *
   * @param requireCanonical whether a K1 signature must be canonical, as it must in a transaction
   *     or a block but not in a contract's call. Other types have rules that always hold.
   */
  PublicKey recover(Digest digest, boolean requireCanonical);

  /** Returns the key that signed {@code digest}, by the rules for transactions and blocks. */
  default PublicKey recover(Digest digest) {
    return recover(digest, true);
  }

  /** Returns the size of the parts whose length the signer chose, which a producer limits. */
  default int variableSize() {
    return 0;
  }

  @Override
  default void write(ByteWriter out) {
    out.writeVarUint32(type().index());
    out.writeRaw(compact());
  }

  @Override
  default int compareTo(Signature other) {
    if (type() != other.type()) {
      return type().compareTo(other.type());
    }
    int order = compact().compareTo(other.compact());
    if (order == 0 && this instanceof WebAuthn a && other instanceof WebAuthn b) {
      order = a.authData.compareTo(b.authData);
      return order != 0 ? order : a.clientJson.compareTo(b.clientJson);
    }
    return order;
  }

  static Signature read(ByteReader in) {
    return readBody(KeyType.read(in), in);
  }

  /** Parses {@code SIG_K1_...}, {@code SIG_R1_...} or {@code SIG_WA_...}. */
  static Signature parse(String text) {
    return KeyText.parse(KeyText.SIGNATURE, text, Signature::readBody);
  }

  private static Signature readBody(KeyType type, ByteReader in) {
    Bytes compact = Bytes.wrap(in.readRaw(COMPACT_SIZE));
    return switch (type) {
      case K1 -> new K1(compact);
      case R1 -> new R1(compact);
      case WA -> new WebAuthn(compact, in.readUint8List(), in.readBytes());
    };
  }

  private static void requireCompactSize(Bytes compact) {
    if (compact.size() != COMPACT_SIZE) {
      throw new IllegalArgumentException("a signature has 65 bytes, not " + compact.size());
    }
  }

  /** A secp256k1 signature. */
  record K1(Bytes compact) implements Signature {
    /** What an unsigned block carries: a K1 signature of zeros. */
    public static final Signature EMPTY = new K1(Bytes.wrap(new byte[COMPACT_SIZE]));

    public K1 {
      requireCompactSize(compact);
    }

    @Override
    public KeyType type() {
      return KeyType.K1;
    }

    @Override
    public PublicKey recover(Digest digest, boolean requireCanonical) {
      byte[] signature = compact.unsafeArray();
      CompactSignature.requireHeader(signature);
      if (requireCanonical && !CompactSignature.isCanonical(signature)) {
        throw ErrorCode.ASSERT.because("the K1 signature is not canonical; sign again");
      }
      byte[] point = Secp256k1.fastest().recover(signature, digest.toArray(), true);
      if (point == null) {
        throw ErrorCode.ASSERT.because("no key can have made this K1 signature");
      }
      return new PublicKey.K1(Bytes.wrap(point));
    }

    @Override
    public String toString() {
      return KeyText.format(KeyText.SIGNATURE, this);
    }
  }

  /** A P-256 signature, whose s must lie in the lower half of the group's order. */
  record R1(Bytes compact) implements Signature {
    public R1 {
      requireCompactSize(compact);
    }

    @Override
    public KeyType type() {
      return KeyType.R1;
    }

    @Override
    public PublicKey recover(Digest digest, boolean requireCanonical) {
      return new PublicKey.R1(Bytes.wrap(P256.recoverR1(compact.unsafeArray(), digest.toArray())));
    }

    @Override
    public String toString() {
      return KeyText.format(KeyText.SIGNATURE, this);
    }
  }

  /**
   * An authenticator's assertion, whose challenge is the digest.
   *
   * @param clientJson the browser's client data, as bytes because it need not be UTF-8
   */
  record WebAuthn(Bytes compact, Bytes authData, Bytes clientJson) implements Signature {
    public WebAuthn {
      requireCompactSize(compact);
    }

    @Override
    public KeyType type() {
      return KeyType.WA;
    }

    @Override
    public PublicKey recover(Digest digest, boolean requireCanonical) {
      return WebAuthnAssertion.recover(this, digest);
    }

    @Override
    public int variableSize() {
      return authData.size() + clientJson.size();
    }

    @Override
    public void write(ByteWriter out) {
      Signature.super.write(out);
      out.writeBytes(authData);
      out.writeBytes(clientJson);
    }

    @Override
    public String toString() {
      return KeyText.format(KeyText.SIGNATURE, this);
    }
  }
}
