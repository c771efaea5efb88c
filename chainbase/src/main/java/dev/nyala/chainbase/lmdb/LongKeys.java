package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Level.CHUNK_BYTES;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keeps keys of any length in order, although LMDB's stop at 511 bytes.
 *
 * <p>A key is cut into chunks, which form a trie of {@link Level}s. A chunk that leads to a deeper
 * level is stored with one more byte, as a signpost, which sorts exactly where its keys belong.
 * Nearly all keys are one chunk at the top, and pass through here without a copy.
 */
final class LongKeys {
  private static final byte[] NO_VALUE = {};

  private final LmdbTransaction transaction;

  LongKeys(LmdbTransaction transaction) {
    this.transaction = transaction;
  }

  /** Moves to a key, and tells whether it exists. */
  boolean find(int space, Key key) {
    int last = lastChunk(key);
    return transaction.find(space, Level.of(key, last), chunk(key, last));
  }

  void put(int space, Key key, byte[] value) {
    int last = lastChunk(key);
    for (int offset = 0; offset <= last; offset += CHUNK_BYTES) {
      transaction.put(
          space, Level.of(key, offset), chunk(key, offset), offset == last ? value : NO_VALUE);
    }
  }

  void delete(int space, Key key) {
    for (int offset = lastChunk(key); offset >= 0; offset -= CHUNK_BYTES) {
      Level level = Level.of(key, offset);
      transaction.delete(space, level, chunk(key, offset));
      if (offset > 0 && transaction.ceiling(space, level, Key.EMPTY) != null) {
        return;
      }
    }
  }

  /** Moves to the first key at or above {@code start} and returns it, or null. */
  @Nullable Key ceiling(int space, Key start) {
    return ceiling(space, start, 0);
  }

  /** Moves to the last key below {@code end} and returns it, or null. A null end is no bound. */
  @Nullable Key lower(int space, @Nullable Key end) {
    return lower(space, Key.EMPTY, end);
  }

  /** Searches the level that the first {@code offset} bytes of {@code start} lead to. */
  private @Nullable Key ceiling(int space, Key start, int offset) {
    Level level = Level.of(start, offset);
    Key found = transaction.ceiling(space, level, chunk(start, offset));
    while (found != null) {
      Key key = extended(start, offset, found);
      if (!isSignpost(found)) {
        return key;
      }
      Key deeper = ceiling(space, startsWith(start, key) ? start : key, key.length());
      if (deeper != null) {
        return deeper;
      }
      found = transaction.ceiling(space, level, found.successor());
    }
    return null;
  }

  /** Searches the level that {@code path} leads to; {@code end} is null or starts with it. */
  private @Nullable Key lower(int space, Key path, @Nullable Key end) {
    Level level = Level.of(path, path.length());
    Key bound = end == null ? Level.ABOVE_ALL_KEYS : chunk(end, path.length());
    // The signpost on the way to the end may lead to keys below the end.
    Key found = transaction.lower(space, level, isSignpost(bound) ? bound.successor() : bound);
    while (found != null) {
      Key key = extended(path, path.length(), found);
      if (!isSignpost(found)) {
        return key;
      }
      Key deeper = lower(space, key, end != null && startsWith(end, key) ? end : null);
      if (deeper != null) {
        return deeper;
      }
      found = transaction.lower(space, level, found);
    }
    return null;
  }

  private static int lastChunk(Key key) {
    return Math.max(0, key.length() - 1) / CHUNK_BYTES * CHUNK_BYTES;
  }

  /** Returns the chunk at {@code offset}, as a signpost if more of the key follows. */
  private static Key chunk(Key key, int offset) {
    if (offset == 0 && key.length() <= CHUNK_BYTES) {
      return key;
    }
    int end = Math.min(key.length(), offset + CHUNK_BYTES);
    Key chunk = Key.ofBytes(Arrays.copyOfRange(key.toBytes(), offset, end));
    return end < key.length() ? chunk.successor() : chunk;
  }

  /** Returns the first {@code offset} bytes of {@code path}, and then a chunk. */
  private static Key extended(Key path, int offset, Key chunk) {
    if (offset == 0 && !isSignpost(chunk)) {
      return chunk;
    }
    int chunkBytes = Math.min(chunk.length(), CHUNK_BYTES);
    byte[] key = Arrays.copyOf(path.toBytes(), offset + chunkBytes);
    System.arraycopy(chunk.toBytes(), 0, key, offset, chunkBytes);
    return Key.ofBytes(key);
  }

  private static boolean isSignpost(Key chunk) {
    return chunk.length() > CHUNK_BYTES;
  }

  private static boolean startsWith(Key key, Key prefix) {
    return KeyRange.prefix(prefix).contains(key);
  }
}
