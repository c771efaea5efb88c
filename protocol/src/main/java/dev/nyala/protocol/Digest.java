package dev.nyala.protocol;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A SHA-256 value: an id of a block, transaction or chain, or any other 256-bit hash. The words are
 * big-endian and in order, so digests sort as their bytes do.
 */
public record Digest(long word0, long word1, long word2, long word3) implements Comparable<Digest> {
  public static final int SIZE = 32;
  public static final Digest ZERO = new Digest(0, 0, 0, 0);

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** Scratch space only: the engine is back in its initial state whenever a method here returns. */
  private static final class Hasher {
    final MessageDigest engine = newSha256();
    final byte[] buffer = new byte[2 * SIZE];

    Digest hash(byte[] data, int offset, int length) {
      engine.update(data, offset, length);
      try {
        engine.digest(buffer, 0, SIZE);
      } catch (DigestException e) {
        throw new AssertionError("the buffer has room for a digest", e);
      }
      return fromBytes(buffer, 0);
    }
  }

  private static final ThreadLocal<Hasher> HASHER = ThreadLocal.withInitial(Hasher::new);

  /** Hashes {@code data}. */
  public static Digest of(byte[] data) {
    return of(data, 0, data.length);
  }

  /** Hashes a part of {@code data}. */
  public static Digest of(byte[] data, int offset, int length) {
    return HASHER.get().hash(data, offset, length);
  }

  /** Hashes {@code data}. */
  public static Digest of(Bytes data) {
    return of(data.unsafeArray());
  }

  /** Hashes the 64 bytes of two digests. */
  public static Digest ofPair(Digest first, Digest second) {
    Hasher hasher = HASHER.get();
    first.copyTo(hasher.buffer, 0);
    second.copyTo(hasher.buffer, SIZE);
    return hasher.hash(hasher.buffer, 0, 2 * SIZE);
  }

  /** An engine for input that comes in pieces; see {@link #finish}. */
  public static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  /** The hash of what {@code engine} was fed. Resets the engine. */
  public static Digest finish(MessageDigest engine) {
    return fromBytes(engine.digest(), 0);
  }

  /** Takes exactly 32 bytes as a digest, without hashing. */
  public static Digest fromBytes(byte[] bytes) {
    if (bytes.length != SIZE) {
      throw ErrorCode.ASSERT.because("a digest has 32 bytes, not " + bytes.length);
    }
    return fromBytes(bytes, 0);
  }

  /** Takes the 32 bytes at {@code offset} as a digest, without hashing. */
  public static Digest fromBytes(byte[] bytes, int offset) {
    return new Digest(
        (long) WORD.get(bytes, offset),
        (long) WORD.get(bytes, offset + 8),
        (long) WORD.get(bytes, offset + 16),
        (long) WORD.get(bytes, offset + 24));
  }

  /** Parses exactly 64 hex digits. */
  public static Digest fromHex(String hex) {
    return fromBytes(Bytes.fromHex(hex).unsafeArray());
  }

  public boolean isZero() {
    return (word0 | word1 | word2 | word3) == 0;
  }

  /** The block number that a block id carries in its first four bytes. */
  public long blockNum() {
    return word0 >>> 32;
  }

  /** The part of a block id that a transaction quotes as its {@code ref_block_prefix}. */
  public long refBlockPrefix() {
    return Long.reverseBytes(word1) & 0xffff_ffffL;
  }

  public void copyTo(byte[] target, int offset) {
    WORD.set(target, offset, word0);
    WORD.set(target, offset + 8, word1);
    WORD.set(target, offset + 16, word2);
    WORD.set(target, offset + 24, word3);
  }

  public byte[] toArray() {
    byte[] bytes = new byte[SIZE];
    copyTo(bytes, 0);
    return bytes;
  }

  @Override
  public int compareTo(Digest other) {
    if (word0 != other.word0) {
      return Long.compareUnsigned(word0, other.word0);
    }
    if (word1 != other.word1) {
      return Long.compareUnsigned(word1, other.word1);
    }
    if (word2 != other.word2) {
      return Long.compareUnsigned(word2, other.word2);
    }
    return Long.compareUnsigned(word3, other.word3);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Digest that
        && word3 == that.word3
        && word2 == that.word2
        && word1 == that.word1
        && word0 == that.word0;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(word0 ^ word1 ^ word2 ^ word3);
  }

  /** The 64 lower-case hex digits. */
  @Override
  public String toString() {
    return HexFormat.of().formatHex(toArray());
  }
}
