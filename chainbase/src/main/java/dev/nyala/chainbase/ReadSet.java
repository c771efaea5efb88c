package dev.nyala.chainbase;

import dev.nyala.chainbase.CommittedChanges.Committed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The keys and ranges that one transaction has looked at ahead of its turn, with its own values for
 * those that it wrote. It reads a base, under the changes that are committed meanwhile.
 */
final class ReadSet {
  /** A transaction that does more waits for its turn, when the layer's own bounds apply. */
  private static final int OPERATIONS_MAX = 20_000;

  private static final long BYTES_MAX = 1 << 20;

  private static final class Entry {
    final IndexKey key;
    final @Nullable Object read;
    @Nullable Object value;
    boolean isWritten;

    Entry(IndexKey key, @Nullable Object read) {
      this.key = key;
      this.read = read;
      this.value = read;
    }
  }

  /** The part of a range that a search passed, up to and with the key that it found. */
  private record Searched(Index<?> index, KeyRange range) {}

  /** A key's value in the base, which the transaction itself has not looked at. */
  private record Prefetched(IndexKey key, @Nullable Object value) {}

  private final StateView base;
  private final CommittedChanges committed;
  private final int startVersion;
  private final Map<IndexKey, Entry> entries = HashMap.newHashMap(32);
  private final Map<Index<?>, NavigableSet<Key>> added = new HashMap<>(0);
  private final List<Searched> searches = new ArrayList<>();
  private final List<Prefetched> prefetched = new ArrayList<>();
  private int operations;
  private long bytes;

  ReadSet(StateView base, CommittedChanges committed) {
    this.base = base;
    this.committed = committed;
    this.startVersion = committed.version();
  }

  @Nullable Object valueOf(Index<?> index, Key key) {
    return entry(index, key).value;
  }

  /** Gives a key a value that only this transaction sees. Null removes it. */
  void assign(Index<?> index, Key key, @Nullable Object value) {
    Entry entry = entry(index, key);
    if (entry.value == null) {
      added.computeIfAbsent(index, _ -> new TreeSet<>()).add(key);
    }
    entry.value = value;
    entry.isWritten = true;
    bytes += index.entryWeight(key, value);
  }

  /** Returns the first key that a search of a range meets, or null. */
  @Nullable Key nearest(Index<?> index, KeyRange range, Direction direction) {
    requireOptimistic(index);
    Key found = search(index, range, direction);
    searches.add(new Searched(index, found == null ? range : direction.through(range, found)));
    return found;
  }

  void prefetch(Index<?> index, Key key) {
    spend();
    prefetched.add(new Prefetched(new IndexKey(index, key), base.valueOf(index, key)));
  }

  /** Counts one operation, and gives up if there have been too many. */
  void spend() {
    if (++operations > OPERATIONS_MAX || bytes > BYTES_MAX || !committed.isOpen()) {
      throw new ConflictException("it does too much to run ahead of its turn");
    }
  }

  /**
   * Tells whether reading again would give the same. Call it on the layer's thread. It also hands
   * the layer the rows that the commit will need, so that it does not wait for the store.
   */
  boolean holds() {
    if (!committed.isOpen()) {
      return false;
    }
    for (Entry entry : entries.values()) {
      Committed change = committed.find(entry.key);
      Index<?> index = entry.key.index();
      if (change == null) {
        if (entry.isWritten || committed.rules().hasCounters(index.table())) {
          committed.layer().prime(index, entry.key.key(), entry.read);
        }
      } else if (change.version() > startVersion && !agree(entry.read, change.value())) {
        return false;
      }
    }
    for (Searched search : searches) {
      if (committed.hasMoveIn(search.index(), search.range(), startVersion)) {
        return false;
      }
    }
    for (Prefetched each : prefetched) {
      // A key that the layer has written has its entry already, unless it was removed.
      if (committed.find(each.key()) == null) {
        committed.layer().prime(each.key().index(), each.key().key(), each.value());
      }
    }
    return true;
  }

  private boolean agree(@Nullable Object read, @Nullable Object current) {
    if (read == null) {
      return current == null;
    }
    return current != null && committed.rules().agree(read, current);
  }

  private Entry entry(Index<?> index, Key key) {
    spend();
    var indexKey = new IndexKey(index, key);
    Entry entry = entries.get(indexKey);
    if (entry == null) {
      requireOptimistic(index);
      Committed change = committed.find(indexKey);
      entry = new Entry(indexKey, change != null ? change.value() : base.valueOf(index, key));
      entries.put(indexKey, entry);
      bytes += index.entryWeight(key, entry.read);
    }
    return entry;
  }

  private void requireOptimistic(Index<?> index) {
    if (committed.rules().isUsedInOrder(index.table())) {
      throw new ConflictException("it reads a table that is used in order");
    }
  }

  /** Takes the nearest key of any of the three levels, until one has not been removed. */
  private @Nullable Key search(Index<?> index, KeyRange range, Direction direction) {
    NavigableSet<Key> own = added.getOrDefault(index, Collections.emptyNavigableSet());
    NavigableSet<Key> others = committed.movesIn(index).navigableKeySet();
    for (KeyRange rest = range; ; ) {
      spend();
      // Unlike the layer, a view passes the same removed keys in each search.
      Key key = base.nearestKey(index, rest, direction, this::spend);
      key = direction.nearer(key, direction.nearest(others, rest));
      key = direction.nearer(key, direction.nearest(own, rest));
      if (key == null || isPresent(new IndexKey(index, key))) {
        return key;
      }
      rest = direction.after(rest, key);
    }
  }

  private boolean isPresent(IndexKey found) {
    Entry entry = entries.get(found);
    if (entry != null) {
      return entry.value != null;
    }
    Committed change = committed.find(found);
    return change == null || change.value() != null;
  }
}
