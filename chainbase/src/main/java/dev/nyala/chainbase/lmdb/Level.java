package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.nyala.chainbase.Key;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A level of the trie of {@link LongKeys}: the LMDB keys that begin with one label. The label is a
 * zero byte at the top, and below it a one and the SHA-256 of the chunks that lead there.
 */
final class Level {
  /** The most bytes of a key that one level holds. */
  static final int CHUNK_BYTES = 448;

  /** The label of the top level. */
  static final byte TOP_LABEL = 0;

  static final Level TOP = new Level(null);

  /** Above every chunk and signpost of any level. */
  static final Key ABOVE_ALL_KEYS = aboveAllKeys();

  private static final int HASH_BYTES = 32;

  private final @Nullable Key pathHash;

  private Level(@Nullable Key pathHash) {
    this.pathHash = pathHash;
  }

  /** Returns the level that the first {@code offset} bytes of a key lead to. */
  static Level of(Key key, int offset) {
    if (offset == 0) {
      return TOP;
    }
    try {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      sha256.update(key.toBytes(), 0, offset);
      return new Level(Key.ofBytes(sha256.digest()));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JVM has SHA-256", e);
    }
  }

  boolean isTop() {
    return pathHash == null;
  }

  int labelBytes() {
    return isTop() ? 1 : 1 + HASH_BYTES;
  }

  /** Writes the LMDB key of a key of this level, and up to seven bytes after it. */
  void write(Key key, long address) {
    MEMORY.set(JAVA_BYTE, address, firstByte());
    if (pathHash != null) {
      pathHash.writePadded(MEMORY, address + 1);
    }
    key.writePadded(MEMORY, address + labelBytes());
  }

  /** Returns an LMDB key without its label, or null if the label is another level's. */
  @Nullable Key keyAt(long address, int length) {
    boolean isOwn =
        MEMORY.get(JAVA_BYTE, address) == firstByte()
            && (pathHash == null || pathHash.equals(Key.read(MEMORY, address + 1, HASH_BYTES)));
    return isOwn ? Key.read(MEMORY, address + labelBytes(), length - labelBytes()) : null;
  }

  private byte firstByte() {
    return isTop() ? TOP_LABEL : 1;
  }

  private static Key aboveAllKeys() {
    byte[] bytes = new byte[CHUNK_BYTES + 1];
    Arrays.fill(bytes, (byte) 0xFF);
    return Key.ofBytes(bytes);
  }
}
