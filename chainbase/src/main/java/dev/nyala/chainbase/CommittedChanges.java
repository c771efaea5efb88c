package dev.nyala.chainbase;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * What a layer has changed since a root of its own, for other threads to read while it goes on, and
 * the {@link Drafts} of the transactions that are still to come.
 *
 * <p>The layer's thread calls {@link #publish} after each transaction, and alone gets exact
 * answers. Another thread may see half of a transaction, which {@link OptimisticState} finds out
 * later.
 */
public final class CommittedChanges implements AutoCloseable {
  /** The keys of one transaction that are followed. After more, the layer goes on alone. */
  private static final int UNPUBLISHED_MAX = 1 << 16;

  /** The arrivals that all commits may look at. A layer passes a removed key only once. */
  static final int ARRIVALS_CHECKED_MAX = 200_000;

  /** A key's value, which is null if it was removed. */
  record Committed(@Nullable Object value) {}

  private final StateLayer layer;
  private final StateRoot base;
  private final ConflictRules rules;
  private final Map<IndexKey, Committed> values;

  private final Drafts drafts;

  /** By index, the keys that came in a commit or in a draft. Some have gone again. */
  private final AtomicReferenceArray<@Nullable NavigableSet<Key>> arrivals;

  private final List<CachedEntry> written = new ArrayList<>();
  private final AtomicInteger turn = new AtomicInteger();
  private long bytesLeft;
  private int arrivalsChecked;
  private volatile boolean isOpen = true;

  /** Follows a layer from its present state. {@code expectedKeys} only sizes a table. */
  public CommittedChanges(StateLayer layer, ConflictRules rules, int expectedKeys) {
    this.layer = layer;
    this.base = layer.freeze();
    this.rules = rules;
    this.values = new ConcurrentHashMap<>(expectedKeys);
    this.drafts = new Drafts(expectedKeys, layer.scratch().heapBudget());
    this.arrivals = new AtomicReferenceArray<>(layer.schema().indices().size());
    this.bytesLeft = layer.scratch().heapBudget();
    layer.reportWritesTo(this);
  }

  /** The state that the changes lie over. */
  public StateRoot base() {
    return base;
  }

  /** False once it is closed, or following the layer has come to cost too much. */
  public boolean isOpen() {
    return isOpen;
  }

  /** Shows what the layer has written since the last call, and passes the turn on. */
  @CanIgnoreReturnValue
  public WrittenKeys publish() {
    var keys = new ArrayList<IndexKey>(written.size());
    for (CachedEntry entry : written) {
      // A key that came and went was never there for anyone else.
      if (!entry.wasPresent && entry.value == null) {
        continue;
      }
      bytesLeft -= entry.index.entryWeight(entry.key, entry.value);
      if (bytesLeft < 0 || isInStoreMemory(entry)) {
        close();
        return WrittenKeys.NONE;
      }
      var key = new IndexKey(entry.index, entry.key);
      if (!entry.wasPresent) {
        noteArrival(key);
      }
      values.put(key, new Committed(entry.value));
      keys.add(key);
    }
    forgetWritten();
    turn.incrementAndGet();
    return new WrittenKeys(keys);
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

  /** Counts what a commit's check has looked at, on the layer's thread. */
  void noteChecked(int arrivals) {
    arrivalsChecked += arrivals;
    if (arrivalsChecked > ARRIVALS_CHECKED_MAX) {
      close();
    }
  }

  StateLayer layer() {
    return layer;
  }

  ConflictRules rules() {
    return rules;
  }

  Drafts drafts() {
    return drafts;
  }

  /** The position of the transaction whose turn it is: how many have been published in full. */
  int turn() {
    return turn.get();
  }

  /** Returns null if the key is as it was in the base. */
  @Nullable Committed find(IndexKey key) {
    return values.get(key);
  }

  /** Holds each key that the base lacks, and that a commit or a draft has brought. */
  NavigableSet<Key> arrivalsIn(Index<?> index) {
    NavigableSet<Key> known = arrivals.get(index.ordinal());
    return known == null ? Collections.emptyNavigableSet() : known;
  }

  void noteArrival(IndexKey key) {
    int ordinal = key.index().ordinal();
    if (arrivals.get(ordinal) == null) {
      arrivals.compareAndSet(ordinal, null, new ConcurrentSkipListSet<>());
    }
    arrivalsIn(key.index()).add(key.key());
  }

  /** Such a row, which an undo can bring back, is readable only as long as the layer lasts. */
  private static boolean isInStoreMemory(CachedEntry entry) {
    MemorySegment payload = entry.index.largePayload(entry.value);
    return payload != null && LargeRows.isInStore(payload);
  }
}
