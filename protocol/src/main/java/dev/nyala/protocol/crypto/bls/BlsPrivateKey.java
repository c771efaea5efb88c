package dev.nyala.protocol.crypto.bls;

import dev.nyala.platform.ffi.NativeFunction;
import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** A finalizer's private key. Only {@link #reveal} gives the secret away. */
public final class BlsPrivateKey {
  private static final String PREFIX = "PVT_BLS_";
  private static final int SIZE = 32;
  private static final int SEED_SIZE_MIN = 32;
  private static final int SEED_SIZE_MAX = 512;

  /** Of the group; secrets are numbers below it. */
  public static final BigInteger ORDER =
      new BigInteger("73eda753299d7d483339d80809a1d80553bda402fffe5bfeffffffff00000001", 16);

  private final byte[] secret; // Little-endian, below the order.
  private @Nullable BlsPublicKey publicKey; // Derived on demand; a race only repeats the work.

  private BlsPrivateKey(byte[] secret) {
    this.secret = secret;
  }

  public static BlsPrivateKey generate() {
    var seed = new byte[SEED_SIZE_MIN];
    new SecureRandom().nextBytes(seed);
    return fromSeed(seed);
  }

  /** Derives the key that nodeos derives from this seed of 32 to 512 bytes. */
  public static BlsPrivateKey fromSeed(byte[] seed) {
    if (seed.length < SEED_SIZE_MIN || seed.length > SEED_SIZE_MAX) {
      throw new IllegalArgumentException("a seed has 32 to 512 bytes, not " + seed.length);
    }
    try (var scratch = NativeScratch.forSecrets()) {
      long secret = scratch.allocate(SIZE);
      Functions.KEYGEN.call(secret, scratch.copyOf(seed), seed.length);
      return new BlsPrivateKey(NativeScratch.read(secret, SIZE));
    }
  }

  /** Parses {@code PVT_BLS_...}. */
  public static BlsPrivateKey parse(String text) {
    byte[] written = BlsText.parse(PREFIX, SIZE, text);
    BigInteger secret = BaseField.fromLittleEndian(written, 0, SIZE).mod(ORDER);
    if (secret.signum() == 0) {
      throw ErrorCode.ASSERT.because("the BLS private key is zero, so anyone could sign for it");
    }
    return new BlsPrivateKey(BaseField.toLittleEndian(secret, SIZE));
  }

  public BlsPublicKey publicKey() {
    BlsPublicKey key = publicKey;
    if (key == null) {
      try (var scratch = NativeScratch.forSecrets()) {
        long point = Group.G1.newProjective(scratch);
        Functions.PUBLIC_KEY.call(point, scratch.copyOf(secret));
        key = new BlsPublicKey(Group.G1.encode(scratch, point));
      }
      publicKey = key;
    }
    return key;
  }

  public BlsSignature sign(Bytes message) {
    return sign(message.unsafeArray(), Blst.SIGNING);
  }

  /** Returns the proof that a system contract asks for when this key is registered. */
  public BlsSignature proofOfPossession() {
    return sign(publicKey().point(), Blst.POSSESSION);
  }

  /** Returns the secret in its {@code PVT_BLS_} form. */
  public String reveal() {
    return BlsText.format(PREFIX, secret);
  }

  private BlsSignature sign(byte[] message, String domain) {
    try (var scratch = new NativeScratch();
        var secrets = NativeScratch.forSecrets()) {
      long point = Group.G2.newProjective(scratch);
      Functions.SIGN.call(point, Blst.hash(scratch, message, domain), secrets.copyOf(secret));
      return new BlsSignature(Group.G2.encode(scratch, point));
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BlsPrivateKey key && MessageDigest.isEqual(secret, key.secret);
  }

  @Override
  public int hashCode() {
    return Digest.of(secret).hashCode();
  }

  @Override
  public String toString() {
    return PREFIX + "<hidden>";
  }

  /** Apart, so that parsing a key does not load blst. */
  private static final class Functions {
    static final NativeFunction KEYGEN = Blst.function("keygen_v3");
    static final NativeFunction PUBLIC_KEY = Blst.function("sk_to_pk_in_g1");
    static final NativeFunction SIGN = Blst.function("sign_pk_in_g1");
  }
}
