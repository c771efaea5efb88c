package dev.nyala.chainbase;

import dev.nyala.chainbase.CommittedChanges.Committed;
import dev.nyala.chainbase.Drafts.Draft;
import dev.nyala.chainbase.Drafts.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The keys and ranges that one transaction has looked at ahead of its turn, with its own values for
 * those that it wrote. It reads a base, under the changes that are committed meanwhile, under the
 * drafts of earlier transactions. Once the transaction has run, any thread may check it.
 */
final class ReadSet {
  /** A transaction that does more waits for its turn, when the layer's own bounds apply. */
  private static final int OPERATIONS_MAX = 20_000;

  private static final long BYTES_MAX = 1 << 20;

  private static final class Entry {
    final IndexKey key;
    final @Nullable Object read;
    final boolean isFromBase;
    @Nullable Object value;
    boolean isWritten;
    boolean isPrivate;

    Entry(IndexKey key, @Nullable Object read, boolean isFromBase) {
      this.key = key;
      this.read = read;
      this.isFromBase = isFromBase;
      this.value = read;
    }
  }

  /**
   * The part of a range that a search passed, up to and with the key that it found. The keys that
   * it {@code met} have entries. It took every other key there to be absent.
   */
  private record Search(Index<?> index, KeyRange range, Set<Key> met) {}

  /** Whether the searches would find the same keys, and how many arrivals that took to tell. */
  private record SearchCheck(boolean holds, int arrivals) {}

  /** A key's value in the base, which the transaction itself has not looked at. */
  private record Prefetched(IndexKey key, @Nullable Object value) {}

  private final StateView base;
  private final CommittedChanges committed;
  private final int position;
  private final Map<IndexKey, Entry> entries = HashMap.newHashMap(32);
  private final Map<Index<?>, NavigableSet<Key>> added = new HashMap<>(0);
  private final List<Search> searches = new ArrayList<>();
  private final List<Prefetched> prefetched = new ArrayList<>();
  private int operations;
  private long bytes;

  ReadSet(StateView base, CommittedChanges committed, int position) {
    this.base = base;
    this.committed = committed;
    this.position = position;
  }

  long bytes() {
    return bytes;
  }

  @Nullable Object valueOf(Index<?> index, Key key) {
    return entry(new IndexKey(index, key)).value;
  }

  /** Gives a key a value, or with null removes it. A private one stays out of the draft. */
  void assign(Index<?> index, Key key, @Nullable Object value, boolean isPrivate) {
    Entry entry = entry(new IndexKey(index, key));
    if (entry.value == null) {
      added.computeIfAbsent(index, _ -> new TreeSet<>()).add(key);
    }
    entry.value = value;
    entry.isWritten = true;
    entry.isPrivate = isPrivate;
    bytes += index.entryWeight(key, value);
  }

  /** Returns the first key that a search of a range meets, or null. */
  @Nullable Key nearest(Index<?> index, KeyRange range, Direction direction) {
    requireOptimistic(index);
    var met = new HashSet<Key>(2);
    Key found = search(index, range, direction, met);
    searches.add(new Search(index, found == null ? range : direction.through(range, found), met));
    return found;
  }

  void prefetch(Index<?> index, Key key) {
    spend();
    var indexKey = new IndexKey(index, key);
    if (committed.find(indexKey) == null) {
      Entry known = entries.get(indexKey);
      Object value = known != null && known.isFromBase ? known.read : base.valueOf(index, key);
      prefetched.add(new Prefetched(indexKey, value));
    }
  }

  /** Counts one operation, and gives up if there have been too many. */
  void spend() {
    if (++operations > OPERATIONS_MAX || bytes > BYTES_MAX || !committed.isOpen()) {
      throw new ConflictException("it does too much to run ahead of its turn");
    }
  }

  /** Shows later transactions what this one has changed. Returns null if there is no room. */
  @Nullable Draft draft() {
    var changed = new ArrayList<Entry>();
    long size = 0;
    for (Entry entry : entries.values()) {
      if (entry.isWritten && !entry.isPrivate && !agree(entry.read, entry.value)) {
        changed.add(entry);
        size += entry.key.index().entryWeight(entry.key.key(), entry.value);
      }
    }
    if (!committed.drafts().reserve(size)) {
      return null;
    }
    var draft = new Draft(position, new WrittenKeys(changed.stream().map(it -> it.key).toList()));
    for (Entry entry : changed) {
      if (entry.read == null) {
        committed.noteArrival(entry.key);
      }
      committed.drafts().add(draft, entry.key, entry.value);
    }
    return draft;
  }

  /** Tells whether a change to one of these keys could matter. */
  boolean includesAny(WrittenKeys written) {
    if ((long) written.asList().size() * (1 + searches.size()) > OPERATIONS_MAX) {
      return true;
    }
    for (IndexKey key : written.asList()) {
      if (entries.containsKey(key) || wasSearched(key)) {
        return true;
      }
    }
    return false;
  }

  /** Compares what was read with what a run would read now. */
  Forecast forecast() {
    Forecast ofRows = checkRows();
    return ofRows instanceof Forecast.Holds && !checkSearches().holds()
        ? Forecast.OUTDATED
        : ofRows;
  }

  /** Tells exactly whether what was read still holds, on the layer's thread. */
  boolean holdsInTurn() {
    if (committed.isOpen() && committed.turn() != position) {
      throw new IllegalStateException(
          "It is the turn of " + committed.turn() + ", not " + position);
    }
    if (!(checkRows() instanceof Forecast.Holds)) {
      return false;
    }
    SearchCheck ofSearches = checkSearches();
    committed.noteChecked(ofSearches.arrivals());
    return ofSearches.holds() && committed.isOpen();
  }

  private Forecast checkRows() {
    int turn = committed.turn();
    int awaited = -1;
    boolean holds = committed.isOpen();
    for (Entry entry : entries.values()) {
      Version version = committed.drafts().find(entry.key, turn, position);
      if (version == null) {
        Committed change = committed.find(entry.key);
        holds &= change == null ? entry.isFromBase : agree(entry.read, change.value());
      } else if (version.draft().isDoubted) {
        awaited = Math.max(awaited, version.draft().position);
      } else {
        holds &= agree(entry.read, version.value());
      }
    }
    if (awaited >= 0) {
      return new Forecast.Awaits(awaited);
    }
    return holds ? Forecast.HOLDS : Forecast.OUTDATED;
  }

  /** Hands the layer the rows that the commit will need, so that it does not wait for the store. */
  void primeLayer() {
    for (Entry entry : entries.values()) {
      if (entry.isFromBase
          && (entry.isWritten || committed.rules().hasCounters(entry.key.index().table()))) {
        prime(entry.key, entry.read);
      }
    }
    prefetched.forEach(each -> prime(each.key(), each.value()));
  }

  /** A key that the layer has written has its entry already, unless it was removed. */
  private void prime(IndexKey key, @Nullable Object inBase) {
    if (committed.find(key) == null) {
      committed.layer().prime(key.index(), key.key(), inBase);
    }
  }

  /** A search met every key of the base in its range, so only arrivals are left to look at. */
  private SearchCheck checkSearches() {
    int arrivals = 0;
    for (Search search : searches) {
      for (Key key : committed.arrivalsIn(search.index()).tailSet(search.range().start())) {
        if (!search.range().contains(key)) {
          break;
        }
        if (++arrivals > OPERATIONS_MAX
            || (!search.met().contains(key) && hasArrived(new IndexKey(search.index(), key)))) {
          return new SearchCheck(false, arrivals);
        }
      }
    }
    return new SearchCheck(true, arrivals);
  }

  private boolean wasSearched(IndexKey key) {
    for (Search search : searches) {
      if (search.index().equals(key.index()) && search.range().contains(key.key())) {
        return true;
      }
    }
    return false;
  }

  private boolean hasArrived(IndexKey key) {
    Version version = committed.drafts().find(key, committed.turn(), position);
    if (version != null) {
      return version.value() != null;
    }
    Committed change = committed.find(key);
    return change != null && change.value() != null;
  }

  private boolean agree(@Nullable Object one, @Nullable Object other) {
    return one == null ? other == null : other != null && committed.rules().agree(one, other);
  }

  private Entry entry(IndexKey key) {
    spend();
    Entry entry = entries.get(key);
    return entry != null ? entry : read(key);
  }

  private Entry read(IndexKey key) {
    requireOptimistic(key.index());
    Version version = committed.drafts().find(key, committed.turn(), position);
    Committed change = version == null ? committed.find(key) : null;
    Entry entry;
    if (version != null) {
      entry = new Entry(key, version.value(), false);
    } else if (change != null) {
      entry = new Entry(key, change.value(), false);
    } else {
      entry = new Entry(key, base.valueOf(key.index(), key.key()), true);
    }
    entries.put(key, entry);
    bytes += key.index().entryWeight(key.key(), entry.read);
    if (version != null && version.draft().isDoubted) {
      throw new ConflictException("it depends on a transaction that has to run again");
    }
    return entry;
  }

  private void requireOptimistic(Index<?> index) {
    if (committed.rules().isUsedInOrder(index.table())) {
      throw new ConflictException("it reads a table that is used in order");
    }
  }

  /** Takes the nearest key of the base, of the others or of its own, until one is present. */
  private @Nullable Key search(Index<?> index, KeyRange range, Direction direction, Set<Key> met) {
    NavigableSet<Key> own = added.getOrDefault(index, Collections.emptyNavigableSet());
    for (KeyRange rest = range; ; ) {
      spend();
      // Unlike the layer, a view passes the same removed keys in each search.
      Key stored = base.nearestKey(index, rest, direction, this::spend);
      Key known = direction.nearer(stored, direction.nearest(own, rest));
      Key arrival =
          nearestArrival(index, known == null ? rest : direction.before(rest, known), direction);
      Key key = arrival != null ? arrival : known;
      if (key == null) {
        return null;
      }
      met.add(key);
      if (valueOf(index, key) != null) {
        return key;
      }
      rest = direction.after(rest, key);
    }
  }

  /** Passes the keys that have gone again, and those that only later transactions bring. */
  private @Nullable Key nearestArrival(Index<?> index, KeyRange range, Direction direction) {
    NavigableSet<Key> arrivals = committed.arrivalsIn(index);
    Key key = direction.nearest(arrivals, range);
    while (key != null && !hasArrived(new IndexKey(index, key))) {
      spend();
      key = direction.nearest(arrivals, direction.after(range, key));
    }
    return key;
  }
}
