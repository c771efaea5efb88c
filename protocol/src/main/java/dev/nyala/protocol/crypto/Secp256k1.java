package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** The operations on the K1 curve. The two implementations give the same bytes. */
public abstract sealed class Secp256k1 permits NativeSecp256k1, JavaSecp256k1 {
  static final BigInteger ORDER =
      new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);

  private static final int DIGEST_SIZE = 32;

  Secp256k1() {}

  /** Whether libsecp256k1 could be loaded. Without it, recovery is about four times slower. */
  public static boolean isNative() {
    return fastest() instanceof NativeSecp256k1;
  }

  /** Returns the signer's 65-byte point as Ethereum encodes it, or null for any bad input. */
  public static byte @Nullable [] recoverUncompressed(byte[] signature, byte[] digest) {
    boolean wellFormed =
        signature.length == Signature.COMPACT_SIZE
            && digest.length == DIGEST_SIZE
            && CompactSignature.hasHeader(signature);
    return wellFormed ? fastest().recover(signature, digest, false) : null;
  }

  static Secp256k1 fastest() {
    return Fastest.INSTANCE;
  }

  /** Returns the signer's encoded point, or null if there is none. The header must be sound. */
  abstract byte @Nullable [] recover(byte[] signature, byte[] digest, boolean compressed);

  /** Returns a canonical compact signature. The secret must be in range. */
  abstract byte[] sign(byte[] secret, byte[] digest);

  /** Returns the compressed point of a secret that is in range. */
  abstract byte[] publicPoint(byte[] secret);

  /** Loads the library on first use, so that merely reading keys costs nothing. */
  private static final class Fastest {
    static final Secp256k1 INSTANCE = choose();

    private static Secp256k1 choose() {
      try {
        return new NativeSecp256k1();
      } catch (UnsatisfiedLinkError _) {
        return new JavaSecp256k1();
      }
    }
  }
}
