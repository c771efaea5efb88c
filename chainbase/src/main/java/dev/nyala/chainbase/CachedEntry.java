package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/** The writer's mutable cell for one key of one index. */
final class CachedEntry {
  final Index<?> index;
  final Key key;
  final int hash;

  /** The current value, or null if the key is absent. */
  @Nullable Object value;

  /** What the layer has done here; null while the value is that of the layer's parent. */
  @Nullable KeyWrite write;

  /** Whether the entry is in its index's list of entries to flush. */
  boolean dirty;

  /** Whether the layer has put a change of this key in its tree. */
  boolean flushed;

  /** Whether the entry was found since eviction last came by. */
  boolean used;

  /** Whether it has held a row whose payload is off the heap, and so must go with the layer. */
  boolean offHeap;

  /**
   * Whether {@link CommittedChanges} has yet to show a write here, and if the key was there before.
   */
  boolean unpublished;

  boolean wasPresent;

  /** What it counts against the working set's budget: nothing while it cannot be evicted. */
  int weight;

  @Nullable CachedEntry nextInBucket;

  CachedEntry(Index<?> index, Key key, @Nullable Object value) {
    this.index = index;
    this.key = key;
    this.hash = index.hash(key);
    this.value = value;
  }

  /** Whether the entry is the only place that knows its value, or how to undo it. */
  boolean isPinned() {
    return dirty || write != null;
  }
}
