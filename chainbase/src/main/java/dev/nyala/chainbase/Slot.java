package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/** The writer's mutable cell for one key of one index. */
final class Slot {
  final Index<?> index;
  final Key key;
  final int hash;

  /** The current value, or null if the key is absent. */
  @Nullable Object value;

  /** The value that the layer's tree and the checkpoint give, which lags until the next flush. */
  @Nullable Object flushed;

  /** Whether the slot is in its index's list of slots to flush. */
  boolean dirty;

  /** Whether the slot was found since eviction last came by. */
  boolean used;

  /** The number of the last layer that wrote here; the slot is not evicted during that layer. */
  int pinnedBy;

  int weight;
  @Nullable Slot nextInBucket;

  Slot(Index<?> index, Key key, @Nullable Object value) {
    this.index = index;
    this.key = key;
    this.hash = index.hash(key);
    this.value = value;
    this.flushed = value;
    this.weight = index.entryWeight(key, value);
  }
}
