package dev.nyala.chainbase;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chainbase.WorkingSet.IndexNotes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A layer's keys and values: the working set, over trees of changes, over the checkpoint.
 *
 * <p>Writes stay in their slots until an ordered search or a root needs them in a tree, so a row
 * that a block writes a thousand times enters its tree once.
 */
final class LayerEntries {
  /** A walk that has come this far is taken for a scan, which is not worth remembering. */
  private static final int SCAN_STEPS = 32;

  /** The slots of undone writes cannot be evicted before a flush. */
  private static final int UNDONE_MAX = 256;

  private final StateRoot parent;
  private final Overlay inherited;
  private final CheckpointReader checkpoint;
  private final WorkingSet slots;
  private final Changes[] trees;
  private Object owner = new Object();
  private long bytesWritten;
  private int undone;

  /**
   * The bytes that may yet be copied from the checkpoint. Then large rows are read in place: a
   * transaction can read or remove far more than the heap holds.
   */
  private long copyAllowance;

  LayerEntries(StateView view, WorkingSet slots) {
    this.parent = view.root();
    this.inherited = view.overlay();
    this.checkpoint = view.checkpoint();
    this.slots = slots;
    this.trees = inherited.copyOfTrees();
    this.bytesWritten = parent.bytesWritten();
    this.copyAllowance = view.scratch().heapBudget() / 2;
  }

  /** Returns a key's slot, which is good until the next {@link #tidy} unless it is written. */
  CachedEntry slot(Index<?> index, Key key) {
    CachedEntry slot = slots.find(index, key);
    return slot != null ? slot : slots.add(index, key, load(index, key));
  }

  /** Makes a key's slot from a value that was read elsewhere. A large row counts as a copy. */
  void prime(Index<?> index, Key key, @Nullable Object value) {
    if (slots.find(index, key) != null) {
      return;
    }
    if (index.largePayload(value) != null) {
      if (copyAllowance <= 0) {
        return;
      }
      copyAllowance -= index.entryWeight(key, value);
    }
    upperBound(index);
    slots.add(index, key, value);
  }

  /** Returns a key's value, or null. A row that a scan has just reached is not kept. */
  @Nullable Object valueOf(Index<?> index, Key key) {
    CachedEntry slot = slots.find(index, key);
    if (slot != null) {
      return slot.value;
    }
    Object value = load(index, key);
    IndexNotes notes = slots.notes(index);
    boolean isScanned = notes.steps >= SCAN_STEPS && key.equals(notes.lastFound);
    return isScanned ? value : slots.add(index, key, value).value;
  }

  /** Gives a slot a value, after the undo log has seen to its write. */
  void assign(CachedEntry slot, @Nullable Object value) {
    if (slot.value == null && value != null) {
      slots.notes(slot.index).noteArrival(slot.key, heapBase());
    }
    slots.set(slot, value);
    if (slot.write == null) {
      undone++;
    }
  }

  /** Swaps a written value for an equal one, and lets go of the first. */
  void replace(CachedEntry slot, Object equal) {
    slots.set(slot, equal);
    flush(slot.index.ordinal());
  }

  /** Frees slots that are not needed. Call it only between operations. */
  void tidy() {
    if (undone >= UNDONE_MAX) {
      flushAll();
    }
    slots.trim();
  }

  /** Returns the first key that a search of a range meets, or null. */
  @Nullable Key nearest(Index<?> index, KeyRange range, Direction direction) {
    IndexNotes notes = slots.notes(index);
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

  /** Drops the trees once every write is undone, which leaves the slots true to the parent. */
  void abandon() {
    for (int ordinal = 0; ordinal < trees.length; ordinal++) {
      slots.dirtySlots(ordinal).forEach(slot -> slot.flushed = false);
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

  /** Returns a key that no key is above. It must be known before the index gets its first slot. */
  @CanIgnoreReturnValue
  private Key upperBound(Index<?> index) {
    IndexNotes notes = slots.notes(index);
    if (notes.upperBound == null) {
      Key stored = storedBound(index);
      Change last = trees[index.ordinal()].lower(null);
      notes.upperBound = last == null || last.key().isBelow(stored) ? stored : last.key();
    }
    return notes.upperBound;
  }

  /** Returns a key that no key of the checkpoint is above. */
  private Key storedBound(Index<?> index) {
    IndexNotes notes = slots.notes(index);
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

  /** A search whose result is remembered, so that the next like it ends at the slots. */
  private @Nullable Key lookUp(Index<?> index, KeyRange range, Direction direction) {
    KeyRange rest = direction.skipGap(slots.notes(index).gaps, range);
    if (rest == null) {
      return null;
    }
    Key edge = direction.edge(rest);
    CachedEntry known = edge == null ? null : slots.find(index, edge);
    if (known != null && known.value != null) {
      return edge;
    }
    // Beyond the checkpoint's last key, a search is as quick as a look at the gaps.
    Key found = search(index, rest, direction, !storedBound(index).isBelow(rest.start()));
    return found == null ? null : slot(index, found).key;
  }

  private @Nullable Key scan(Index<?> index, KeyRange range, Direction direction) {
    return range.isEmpty() ? null : search(index, range, direction, false);
  }

  /** Merges the tree and the checkpoint. A gap over removed keys is noted in any case. */
  private @Nullable Key search(
      Index<?> index, KeyRange range, Direction direction, boolean notesGap) {
    flush(index.ordinal());
    EmptyRanges gaps = slots.notes(index).gaps;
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
    List<CachedEntry> dirty = slots.dirtySlots(ordinal);
    if (dirty.isEmpty()) {
      return;
    }
    Changes tree = trees[ordinal];
    for (CachedEntry slot : dirty) {
      if (slot.write != null) {
        tree = put(tree, slot);
      } else if (slot.flushed) {
        tree = takeBack(tree, slot);
      }
      slots.markClean(slot);
    }
    trees[ordinal] = tree;
    dirty.clear();
  }

  private Changes put(Changes tree, CachedEntry slot) {
    forgetWeight(tree, slot);
    slot.flushed = true;
    bytesWritten += slot.index.entryWeight(slot.key, slot.value);
    return tree.with(new Change(slot.key, slot.value, parent.revision() + 1), owner);
  }

  private Changes takeBack(Changes tree, CachedEntry slot) {
    forgetWeight(tree, slot);
    slot.flushed = false;
    Change before = LayeredChanges.inHeap(inherited.tree(slot.index)).get(slot.key);
    return before == null ? tree.without(slot.key, owner) : tree.with(before, owner);
  }

  private void forgetWeight(Changes tree, CachedEntry slot) {
    Change own = slot.flushed ? tree.get(slot.key) : null;
    if (own != null) {
      bytesWritten -= slot.index.entryWeight(slot.key, own.value());
    }
  }
}
