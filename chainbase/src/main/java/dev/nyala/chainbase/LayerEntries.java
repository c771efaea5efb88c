package dev.nyala.chainbase;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chainbase.WorkingSet.IndexNotes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A layer's keys and values: the working set, over trees of changes, over the checkpoint.
 *
 * <p>Writes stay in their entries until an ordered search or a root needs them in a tree, so a row
 * that a block writes a thousand times enters its tree once.
 */
final class LayerEntries {
  /** A walk that has come this far is taken for a scan, which is not worth remembering. */
  private static final int SCAN_STEPS = 32;

  /** The entries of undone writes cannot be evicted before a flush. */
  private static final int UNDONE_MAX = 256;

  private final StateRoot parent;
  private final Overlay inherited;
  private final CheckpointReader checkpoint;
  private final WorkingSet workingSet;
  private final Changes[] trees;
  private Object owner = new Object();
  private long bytesWritten;
  private int undone;

  /**
   * The bytes that may yet be copied from the checkpoint. Then large rows are read in place: a
   * transaction can read or remove far more than the heap holds.
   */
  private long copyAllowance;

  LayerEntries(StateView view, WorkingSet workingSet) {
    this.parent = view.root();
    this.inherited = view.overlay();
    this.checkpoint = view.checkpoint();
    this.workingSet = workingSet;
    this.trees = inherited.copyOfTrees();
    this.bytesWritten = parent.bytesWritten();
    this.copyAllowance = view.scratch().heapBudget() / 2;
  }

  /** Returns a key's entry, which is good until the next {@link #tidy} unless it is written. */
  CachedEntry entry(Index<?> index, Key key) {
    CachedEntry entry = workingSet.find(index, key);
    return entry != null ? entry : workingSet.add(index, key, load(index, key));
  }

  /** Makes a key's entry from a value that was read elsewhere. A large row counts as a copy. */
  void prime(Index<?> index, Key key, @Nullable Object value) {
    if (workingSet.find(index, key) != null) {
      return;
    }
    if (index.largePayload(value) != null) {
      if (copyAllowance <= 0) {
        return;
      }
      copyAllowance -= index.entryWeight(key, value);
    }
    upperBound(index);
    workingSet.add(index, key, value);
  }

  /** Returns a key's value, or null. A row that a scan has just reached is not kept. */
  @Nullable Object valueOf(Index<?> index, Key key) {
    CachedEntry entry = workingSet.find(index, key);
    if (entry != null) {
      return entry.value;
    }
    Object value = load(index, key);
    IndexNotes notes = workingSet.notes(index);
    boolean isScanned = notes.steps >= SCAN_STEPS && key.equals(notes.lastFound);
    return isScanned ? value : workingSet.add(index, key, value).value;
  }

  /** Gives an entry a value, after the undo log has seen to its write. */
  void assign(CachedEntry entry, @Nullable Object value) {
    if (entry.value == null && value != null) {
      workingSet.notes(entry.index).noteArrival(entry.key, heapBase());
    }
    workingSet.set(entry, value);
    if (entry.write == null) {
      undone++;
    }
  }

  /** Swaps a written value for an equal one, and lets go of the first. */
  void replace(CachedEntry entry, Object equal) {
    workingSet.set(entry, equal);
    flush(entry.index.ordinal());
  }

  /** Frees entries that are not needed. Call it only between operations. */
  void tidy() {
    if (undone >= UNDONE_MAX) {
      flushAll();
    }
    workingSet.trim();
  }

  /** Returns the first key that a search of a range meets, or null. */
  @Nullable Key nearest(Index<?> index, KeyRange range, Direction direction) {
    IndexNotes notes = workingSet.notes(index);
    boolean resumes = notes.lastFound != null && direction.resumes(range, notes.lastFound);
    notes.steps = resumes ? notes.steps + 1 : 0;
    Key found =
        notes.steps < SCAN_STEPS ? lookUp(index, range, direction) : scan(index, range, direction);
    notes.lastFound = found;
    return found;
  }

  /** Returns the state so far as a child of the parent root. */
  StateRoot freeze(TableCounters counters) {
    flushAll();
    owner = new Object();
    Overlay overlay = inherited.with(trees.clone());
    return new StateRoot(parent.lineage().newChild(), overlay, counters.copy(), bytesWritten);
  }

  /** Drops the trees once every write is undone, which leaves the entries true to the parent. */
  void abandon() {
    for (int ordinal = 0; ordinal < trees.length; ordinal++) {
      workingSet.dirtyEntries(ordinal).forEach(entry -> entry.flushed = false);
    }
    flushAll();
  }

  private @Nullable Object load(Index<?> index, Key key) {
    if (upperBound(index).isBelow(key)) {
      return null;
    }
    Change change = trees[index.ordinal()].get(key);
    if (change != null) {
      return change.value();
    }
    return storedBound(index).isBelow(key) ? null : loadStored(index, key);
  }

  /** Returns a key that no key is above. It must be known before the index gets its first entry. */
  @CanIgnoreReturnValue
  private Key upperBound(Index<?> index) {
    IndexNotes notes = workingSet.notes(index);
    if (notes.upperBound == null) {
      Key stored = storedBound(index);
      Change last = trees[index.ordinal()].lower(null);
      notes.upperBound = last == null || last.key().isBelow(stored) ? stored : last.key();
    }
    return notes.upperBound;
  }

  /** Returns a key that no key of the checkpoint is above. */
  private Key storedBound(Index<?> index) {
    IndexNotes notes = workingSet.notes(index);
    if (notes.storedRevision != checkpoint.revision()) {
      notes.storedBound = checkpoint.upperBound(index);
      notes.storedRevision = checkpoint.revision();
    }
    return notes.storedBound;
  }

  private @Nullable Object loadStored(Index<?> index, Key key) {
    if (copyAllowance <= 0 && index instanceof Table<?> table && table.hasPayload()) {
      return checkpoint.getInPlace(table, key);
    }
    Object value = checkpoint.get(index, key);
    copyAllowance -= value == null ? 0 : index.weight(value);
    return value;
  }

  /** A search whose result is remembered, so that the next like it ends at the entries. */
  private @Nullable Key lookUp(Index<?> index, KeyRange range, Direction direction) {
    KeyRange rest = direction.skipGap(workingSet.notes(index).gaps, range);
    if (rest == null) {
      return null;
    }
    Key edge = direction.edge(rest);
    CachedEntry known = edge == null ? null : workingSet.find(index, edge);
    if (known != null && known.value != null) {
      return edge;
    }
    // Beyond the checkpoint's last key, a search is as quick as a look at the gaps.
    Key found = search(index, rest, direction, !storedBound(index).isBelow(rest.start()));
    return found == null ? null : entry(index, found).key;
  }

  private @Nullable Key scan(Index<?> index, KeyRange range, Direction direction) {
    return range.isEmpty() ? null : search(index, range, direction, false);
  }

  /** Merges the tree and the checkpoint. A gap over removed keys is noted in any case. */
  private @Nullable Key search(
      Index<?> index, KeyRange range, Direction direction, boolean notesGap) {
    flush(index.ordinal());
    EmptyRanges gaps = workingSet.notes(index).gaps;
    long removedIn = EmptyRanges.NO_REMOVAL;
    Key found = null;
    for (KeyRange rest = range; rest != null; ) {
      Change change = direction.nearest(trees[index.ordinal()], rest);
      found =
          nearestStored(
              index, change == null ? rest : direction.before(rest, change.key()), direction);
      if (found != null || change == null) {
        break;
      }
      if (change.value() != null) {
        found = change.key();
        break;
      }
      gaps.notePassed();
      removedIn = Math.max(removedIn, change.revision());
      rest = direction.skipGap(gaps, direction.after(rest, change.key()));
    }
    if (notesGap || removedIn != EmptyRanges.NO_REMOVAL) {
      gaps.thin(heapBase());
      gaps.add(found == null ? range : direction.before(range, found), removedIn);
    }
    return found;
  }

  private @Nullable Key nearestStored(Index<?> index, KeyRange range, Direction direction) {
    return range.isEmpty() || storedBound(index).isBelow(range.start())
        ? null
        : checkpoint.nearestKey(index, range, direction);
  }

  private long heapBase() {
    return Math.max(checkpoint.revision(), inherited.heapBase());
  }

  private void flushAll() {
    for (int ordinal = 0; ordinal < trees.length; ordinal++) {
      flush(ordinal);
    }
    undone = 0;
  }

  private void flush(int ordinal) {
    List<CachedEntry> dirty = workingSet.dirtyEntries(ordinal);
    if (dirty.isEmpty()) {
      return;
    }
    Changes tree = trees[ordinal];
    for (CachedEntry entry : dirty) {
      if (entry.write != null) {
        tree = put(tree, entry);
      } else if (entry.flushed) {
        tree = takeBack(tree, entry);
      }
      workingSet.markClean(entry);
    }
    trees[ordinal] = tree;
    dirty.clear();
  }

  private Changes put(Changes tree, CachedEntry entry) {
    forgetWeight(tree, entry);
    entry.flushed = true;
    bytesWritten += entry.index.entryWeight(entry.key, entry.value);
    return tree.with(new Change(entry.key, entry.value, parent.revision() + 1), owner);
  }

  private Changes takeBack(Changes tree, CachedEntry entry) {
    forgetWeight(tree, entry);
    entry.flushed = false;
    Change before = LayeredChanges.inHeap(inherited.tree(entry.index)).get(entry.key);
    return before == null ? tree.without(entry.key, owner) : tree.with(before, owner);
  }

  private void forgetWeight(Changes tree, CachedEntry entry) {
    Change own = entry.flushed ? tree.get(entry.key) : null;
    if (own != null) {
      bytesWritten -= entry.index.entryWeight(entry.key, own.value());
    }
  }
}
