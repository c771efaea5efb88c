package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/**
 * All that a layer has done to one key, however often it wrote there. Times count the layer's
 * writes from 1, and 0 is never.
 */
final class KeyWrite {
  final CachedEntry entry;

  /** The value before the layer. */
  final @Nullable Object original;

  final int firstAt;

  /** When the entry's value was last put aside for a rollback. */
  int savedAt;

  /** When the original row was removed. */
  int removedAt;

  /** When a row was last inserted. */
  int insertedAt;

  @Nullable KeyWrite older;
  @Nullable KeyWrite newer;

  KeyWrite(CachedEntry entry, int now) {
    this.entry = entry;
    original = entry.value;
    firstAt = now;
    savedAt = now;
  }

  /** Whether all that came to this key has gone again. */
  boolean isVoid() {
    return original == null && entry.value == null;
  }
}
