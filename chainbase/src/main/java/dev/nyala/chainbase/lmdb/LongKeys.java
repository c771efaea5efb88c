package dev.nyala.chainbase.lmdb;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keeps keys of any length in order, although LMDB's stop at 511 bytes.
 *
 * <p>A key is cut into chunks, which form a trie. Each level of the trie is a run of LMDB keys with
 * a common label: a zero byte at the top, and below it a one and the SHA-256 of the chunks that
 * lead there. A chunk that leads to a deeper level is stored with one more byte, as a signpost,
 * which sorts exactly where its keys belong. Nearly all keys are one chunk at the top.
 */
final class LongKeys {
  private static final int CHUNK = 448;
  private static final byte[] NONE = {};
  private static final byte[] TOP_LABEL = {0};

  private final LmdbTransaction transaction;

  LongKeys(LmdbTransaction transaction) {
    this.transaction = transaction;
  }

  /** Moves to a key, and tells whether it exists. */
  boolean find(int space, byte[] key) {
    return transaction.find(space, stored(key, lastChunk(key)));
  }

  void put(int space, byte[] key, byte[] value) {
    int last = lastChunk(key);
    for (int offset = 0; offset <= last; offset += CHUNK) {
      transaction.put(space, stored(key, offset), offset == last ? value : NONE);
    }
  }

  void delete(int space, byte[] key) {
    for (int offset = lastChunk(key); offset >= 0; offset -= CHUNK) {
      transaction.delete(space, stored(key, offset));
      if (offset > 0 && !isLevelEmpty(space, label(key, offset))) {
        return;
      }
    }
  }

  /** Moves to the first key at or above {@code start} and returns it, or null. */
  byte @Nullable [] ceiling(int space, byte[] start) {
    return ceiling(space, start, 0);
  }

  /** Moves to the last key below {@code end} and returns it, or null. A null end is no bound. */
  byte @Nullable [] lower(int space, byte @Nullable [] end) {
    return lower(space, NONE, end);
  }

  /** Searches the level that the first {@code offset} bytes of {@code start} lead to. */
  private byte @Nullable [] ceiling(int space, byte[] start, int offset) {
    byte[] label = label(start, offset);
    byte[] found = transaction.ceiling(space, stored(start, offset));
    while (found != null && startsWith(found, label)) {
      byte[] key = extended(start, offset, found, label.length);
      if (!isSignpost(found, label)) {
        return key;
      }
      byte[] deeper = ceiling(space, startsWith(start, key) ? start : key, key.length);
      if (deeper != null) {
        return deeper;
      }
      found = transaction.ceiling(space, successor(found));
    }
    return null;
  }

  /** Searches the level that {@code path} leads to; {@code end} is null or starts with it. */
  private byte @Nullable [] lower(int space, byte[] path, byte @Nullable [] end) {
    byte[] label = label(path, path.length);
    byte[] bound = end == null ? aboveLevel(label) : stored(end, path.length);
    // The signpost on the way to the end may lead to keys below the end.
    byte[] found = transaction.lower(space, isSignpost(bound, label) ? successor(bound) : bound);
    while (found != null && startsWith(found, label)) {
      byte[] key = extended(path, path.length, found, label.length);
      if (!isSignpost(found, label)) {
        return key;
      }
      byte[] deeper = lower(space, key, end != null && startsWith(end, key) ? end : null);
      if (deeper != null) {
        return deeper;
      }
      found = transaction.lower(space, found);
    }
    return null;
  }

  private boolean isLevelEmpty(int space, byte[] label) {
    byte[] first = transaction.ceiling(space, label);
    return first == null || !startsWith(first, label);
  }

  private static int lastChunk(byte[] key) {
    return Math.max(0, key.length - 1) / CHUNK * CHUNK;
  }

  /** Returns the LMDB key of the chunk at {@code offset}. */
  private static byte[] stored(byte[] key, int offset) {
    byte[] label = label(key, offset);
    int rest = key.length - offset;
    byte[] stored = Arrays.copyOf(label, label.length + Math.min(rest, CHUNK + 1));
    System.arraycopy(key, offset, stored, label.length, Math.min(rest, CHUNK));
    return stored;
  }

  /** Returns the first {@code offset} bytes of {@code path} and then the chunk of an LMDB key. */
  private static byte[] extended(byte[] path, int offset, byte[] stored, int labelLength) {
    int chunk = Math.min(stored.length - labelLength, CHUNK);
    byte[] key = Arrays.copyOf(path, offset + chunk);
    System.arraycopy(stored, labelLength, key, offset, chunk);
    return key;
  }

  private static byte[] label(byte[] key, int offset) {
    if (offset == 0) {
      return TOP_LABEL;
    }
    try {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      sha256.update(key, 0, offset);
      byte[] label = new byte[1 + sha256.getDigestLength()];
      label[0] = 1;
      System.arraycopy(sha256.digest(), 0, label, 1, label.length - 1);
      return label;
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every JVM has SHA-256", e);
    }
  }

  private static byte[] aboveLevel(byte[] label) {
    byte[] bound = Arrays.copyOf(label, label.length + CHUNK + 1);
    Arrays.fill(bound, label.length, bound.length, (byte) 0xFF);
    return bound;
  }

  private static boolean isSignpost(byte[] stored, byte[] label) {
    return stored.length > label.length + CHUNK;
  }

  private static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  private static boolean startsWith(byte[] bytes, byte[] prefix) {
    return bytes.length >= prefix.length
        && Arrays.equals(bytes, 0, prefix.length, prefix, 0, prefix.length);
  }
}
