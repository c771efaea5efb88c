package dev.nyala.protocol.crypto.hash;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.KeccakDigest;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;

/** A hash function: the JDK's where it has one, since those use the processor's instructions. */
public enum HashAlgorithm {
  SHA1,
  SHA256,
  SHA512,
  SHA3_256,
  /** SHA3-256 with the padding that Keccak had before it was standardised, as Ethereum uses. */
  KECCAK256,
  RIPEMD160;

  public byte[] hash(byte[] data) {
    return newEngine().digest(data);
  }

  /** For data that comes in parts. */
  public MessageDigest newEngine() {
    return switch (this) {
      case SHA1 -> fromJdk("SHA-1");
      case SHA256 -> dev.nyala.protocol.Digest.newSha256();
      case SHA512 -> fromJdk("SHA-512");
      case SHA3_256 -> fromJdk("SHA3-256");
      case KECCAK256 -> BouncyCastleEngine.keccak256();
      case RIPEMD160 -> BouncyCastleEngine.ripemd160();
    };
  }

  private static MessageDigest fromJdk(String name) {
    try {
      return MessageDigest.getInstance(name);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime lacks " + name, e);
    }
  }

  /** Adapts a digest directly: registering BouncyCastle as a provider would slow start-up. */
  private static final class BouncyCastleEngine extends MessageDigest {
    private final Digest digest;

    private BouncyCastleEngine(Digest digest) {
      super(digest.getAlgorithmName());
      this.digest = digest;
    }

    static MessageDigest keccak256() {
      return new BouncyCastleEngine(new KeccakDigest(256));
    }

    static MessageDigest ripemd160() {
      return new BouncyCastleEngine(new RIPEMD160Digest());
    }

    @Override
    protected void engineUpdate(byte input) {
      digest.update(input);
    }

    @Override
    protected void engineUpdate(byte[] input, int offset, int length) {
      digest.update(input, offset, length);
    }

    @Override
    protected byte[] engineDigest() {
      var hash = new byte[digest.getDigestSize()];
      digest.doFinal(hash, 0);
      return hash;
    }

    @Override
    protected void engineReset() {
      digest.reset();
    }
  }
}
