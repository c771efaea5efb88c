package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * What a layer has changed since a root of its own, for other threads to read while it goes on.
 *
 * <p>The layer's thread calls {@link #publish} after each transaction, and alone gets exact
 * answers. Another thread may see half of a transaction, which {@link OptimisticState} finds out
 * later.
 */
public final class CommittedChanges implements AutoCloseable {
  /** The keys of one transaction that are followed. After more, the layer goes on alone. */
  private static final int UNPUBLISHED_MAX = 1 << 16;

  /** A key's value, which is null if it was removed, and the version that gave it. */
  record Committed(@Nullable Object value, int version) {}

  private final StateLayer layer;
  private final StateRoot base;
  private final ConflictRules rules;
  private final Map<IndexKey, Committed> values;

  /** By index, the keys that came or went, with the last version in which they did. */
  private final AtomicReferenceArray<@Nullable NavigableMap<Key, Integer>> moves;

  private final List<CachedEntry> written = new ArrayList<>();
  private long bytesLeft;
  private volatile int version;
  private volatile boolean isOpen = true;

  /** Follows a layer from its present state. {@code expectedKeys} only sizes a table. */
  public CommittedChanges(StateLayer layer, ConflictRules rules, int expectedKeys) {
    this.layer = layer;
    this.base = layer.freeze();
    this.rules = rules;
    this.values = new ConcurrentHashMap<>(expectedKeys);
    this.moves = new AtomicReferenceArray<>(layer.schema().indices().size());
    this.bytesLeft = layer.scratch().heapBudget();
    layer.reportWritesTo(this);
  }

  /** The state that the changes lie over. */
  public StateRoot base() {
    return base;
  }

  /** False once it is closed, or the layer has changed more than it may hold. */
  public boolean isOpen() {
    return isOpen;
  }

  /** Shows what the layer has written since the last call, as the next version. */
  public void publish() {
    int next = version + 1;
    for (CachedEntry entry : written) {
      // A key that came and went was never there for anyone else.
      if (!entry.wasPresent && entry.value == null) {
        continue;
      }
      bytesLeft -= entry.index.entryWeight(entry.key, entry.value);
      if (bytesLeft < 0 || isInStoreMemory(entry)) {
        close();
        return;
      }
      values.put(new IndexKey(entry.index, entry.key), new Committed(entry.value, next));
      if (!entry.wasPresent || entry.value == null) {
        noteMove(entry, next);
      }
    }
    forgetWritten();
    version = next;
  }

  private void noteMove(CachedEntry entry, int inVersion) {
    if (moves.get(entry.index.ordinal()) == null) {
      moves.set(entry.index.ordinal(), new ConcurrentSkipListMap<>());
    }
    movesIn(entry.index).put(entry.key, inVersion);
  }

  private void forgetWritten() {
    written.forEach(entry -> entry.unpublished = false);
    written.clear();
  }

  /** Stops following the layer. Nothing that was done over these changes can be kept after it. */
  @Override
  public void close() {
    isOpen = false;
    layer.reportWritesTo(null);
    forgetWritten();
  }

  /** Hears of a write before the entry has its new value. */
  void note(CachedEntry entry) {
    if (entry.unpublished || rules.isUsedInOrder(entry.index.table())) {
      return;
    }
    entry.unpublished = true;
    entry.wasPresent = entry.value != null;
    written.add(entry);
    if (written.size() > UNPUBLISHED_MAX) {
      close();
    }
  }

  StateLayer layer() {
    return layer;
  }

  ConflictRules rules() {
    return rules;
  }

  /** How many transactions have been published in full. */
  int version() {
    return version;
  }

  /** Returns null if the key is as it was in the base. */
  @Nullable Committed find(IndexKey key) {
    return values.get(key);
  }

  /** The keys of an index that came or went, with the last version in which they did. */
  NavigableMap<Key, Integer> movesIn(Index<?> index) {
    NavigableMap<Key, Integer> known = moves.get(index.ordinal());
    return known == null ? Collections.emptyNavigableMap() : known;
  }

  /** Tells whether a key came to a range, or left it, after a version. */
  boolean hasMoveIn(Index<?> index, KeyRange range, int after) {
    for (var move : movesIn(index).tailMap(range.start(), true).entrySet()) {
      if (!range.contains(move.getKey())) {
        return false;
      }
      if (move.getValue() > after) {
        return true;
      }
    }
    return false;
  }

  /** Such a row, which an undo can bring back, is readable only as long as the layer lasts. */
  private static boolean isInStoreMemory(CachedEntry entry) {
    MemorySegment payload = entry.index.largePayload(entry.value);
    return payload != null && LargeRows.isInStore(payload);
  }
}
