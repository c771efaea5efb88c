package dev.nyala.protocol.crypto;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/**
 * A K1 or R1 private key. Only {@link #reveal}, {@link #revealTyped} and {@link #write} give the
 * secret away: neither {@code toString} nor any error does.
 */
public final class PrivateKey implements Packable {
  static final int SIZE = 32;

  private final KeyType type;
  private final byte[] secret;
  private @Nullable PublicKey publicKey; // Derived on demand; a race only repeats the work.

  private PrivateKey(KeyType type, byte[] secret) {
    if (!isInRange(type, secret)) {
      throw ErrorCode.ASSERT.because("the private key is not a number that its curve allows");
    }
    this.type = type;
    this.secret = secret;
  }

  /** Returns the key whose big-endian secret is {@code secret}. */
  public static PrivateKey of(KeyType type, Digest secret) {
    return new PrivateKey(type, secret.toArray());
  }

  public static PrivateKey generate(KeyType type) {
    var random = new SecureRandom();
    var secret = new byte[SIZE];
    do {
      random.nextBytes(secret);
    } while (!isInRange(type, secret));
    return new PrivateKey(type, secret);
  }

  /** Parses the wallet import format ({@code 5...}), {@code PVT_K1_...} or {@code PVT_R1_...}. */
  public static PrivateKey parse(String text) {
    return text.indexOf('_') < 0
        ? new PrivateKey(KeyType.K1, KeyText.parseWif(text))
        : KeyText.parse(KeyText.PRIVATE, text, PrivateKey::readBody);
  }

  public static PrivateKey read(ByteReader in) {
    return readBody(KeyType.read(in), in);
  }

  private static PrivateKey readBody(KeyType type, ByteReader in) {
    return new PrivateKey(type, in.readRaw(SIZE));
  }

  private static boolean isInRange(KeyType type, byte[] secret) {
    BigInteger order =
        switch (type) {
          case K1 -> Secp256k1.ORDER;
          case R1 -> P256.order();
          case WA ->
              throw ErrorCode.ASSERT.because("WebAuthn private keys stay in their authenticator");
        };
    var number = new BigInteger(1, secret);
    return number.signum() > 0 && number.compareTo(order) < 0;
  }

  public KeyType type() {
    return type;
  }

  public PublicKey publicKey() {
    PublicKey key = publicKey;
    if (key == null) {
      key =
          type == KeyType.K1
              ? new PublicKey.K1(Bytes.wrap(Secp256k1.fastest().publicPoint(secret)))
              : new PublicKey.R1(Bytes.wrap(P256.publicPoint(secret)));
      publicKey = key;
    }
    return key;
  }

  /** Signs canonically and deterministically. A K1 signature is nodeos's, byte for byte. */
  public Signature sign(Digest digest) {
    return type == KeyType.K1
        ? new Signature.K1(Bytes.wrap(Secp256k1.fastest().sign(secret, digest.toArray())))
        : new Signature.R1(Bytes.wrap(P256.sign(secret, digest.toArray())));
  }

  /** Returns the secret as nodeos prints it: {@code 5...} for K1, {@code PVT_R1_...} for R1. */
  public String reveal() {
    return type == KeyType.K1 ? KeyText.formatWif(secret) : revealTyped();
  }

  /** Returns the secret in the {@code PVT_} form, for K1 keys too. */
  public String revealTyped() {
    return KeyText.format(KeyText.PRIVATE, this);
  }

  @Override
  public void write(ByteWriter out) {
    out.writeVarUint32(type.index());
    out.writeRaw(secret);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PrivateKey key
        && type == key.type
        && MessageDigest.isEqual(secret, key.secret);
  }

  @Override
  public int hashCode() {
    return Digest.of(secret).hashCode();
  }

  @Override
  public String toString() {
    return "PVT_" + type + "_<hidden>";
  }
}
