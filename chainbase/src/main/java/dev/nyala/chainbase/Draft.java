package dev.nyala.chainbase;

import dev.nyala.chainbase.WorkingSet.IndexNotes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A layer's keys and values: the working set, over trees of changes, over the checkpoint.
 *
 * <p>Writes stay in their slots until an ordered search or a root needs them in a tree, so a row
 * that a block writes a thousand times enters its tree once.
 */
final class Draft {
  private final StateRoot parent;
  private final Overlay inherited;
  private final Checkpoint checkpoint;
  private final WorkingSet slots;
  private final Changes[] trees;
  private Object owner = new Object();
  private long bytesWritten;

  Draft(StateView view, WorkingSet slots) {
    this.parent = view.root();
    this.inherited = view.overlay();
    this.checkpoint = view.checkpoint();
    this.slots = slots;
    this.trees = view.overlay().copyOfTrees();
    this.bytesWritten = parent.bytesWritten();
    slots.startLayer();
  }

  Slot slot(Index<?> index, Key key) {
    Slot slot = slots.find(index, key);
    return slot != null ? slot : slots.add(index, key, load(index, key));
  }

  /** Returns the slot of the least key in a range, or null. */
  @Nullable Slot first(Index<?> index, KeyRange range) {
    Gaps gaps = slots.notes(index).gaps;
    KeyRange rest = range.isEmpty() ? null : gaps.trimStart(range);
    if (rest == null) {
      return null;
    }
    Slot found = slots.find(index, rest.start());
    if (found == null || found.value == null) {
      found = search(index, rest, true);
      gaps.add(found == null ? rest : rest.below(found.key));
    }
    return found;
  }

  /** Returns the slot of the greatest key in a range, or null. */
  @Nullable Slot last(Index<?> index, KeyRange range) {
    Gaps gaps = slots.notes(index).gaps;
    KeyRange rest = range.isEmpty() ? null : gaps.trimEnd(range);
    if (rest == null) {
      return null;
    }
    Key end = rest.end();
    Key greatest = end == null ? null : end.predecessor();
    Slot found = greatest == null ? null : slots.find(index, greatest);
    if (found == null || found.value == null) {
      found = search(index, rest, false);
      gaps.add(found == null ? rest : rest.above(found.key));
    }
    return found;
  }

  /** Returns the state so far as a child of the parent root. */
  StateRoot freeze(Counters counters) {
    for (int ordinal = 0; ordinal < trees.length; ordinal++) {
      flush(ordinal);
    }
    owner = new Object();
    Overlay overlay = inherited.with(trees.clone());
    return new StateRoot(parent.lineage().newChild(), overlay, counters.copy(), bytesWritten);
  }

  /** Drops the trees once every write is undone, which leaves the slots true to the parent. */
  void abandon() {
    for (int ordinal = 0; ordinal < trees.length; ordinal++) {
      List<Slot> dirty = slots.dirtySlots(ordinal);
      if (!dirty.isEmpty()) {
        dirty.forEach(slots::markClean);
        dirty.clear();
      }
    }
  }

  private @Nullable Object load(Index<?> index, Key key) {
    IndexNotes notes = slots.notes(index);
    if (notes.storedRevision != checkpoint.revision()) {
      notes.storedBound = checkpoint.upperBound(index);
      notes.storedRevision = checkpoint.revision();
    }
    Key bound = notes.upperBound;
    if (bound == null) {
      flush(index.ordinal());
      Change last = trees[index.ordinal()].lower(null);
      bound =
          last == null || last.key().isBelow(notes.storedBound) ? notes.storedBound : last.key();
      notes.upperBound = bound;
    }
    if (bound.isBelow(key)) {
      return null;
    }
    Changes changes = trees[index.ordinal()];
    return checkpoint.get(index, changes, key, !notes.storedBound.isBelow(key));
  }

  private @Nullable Slot search(Index<?> index, KeyRange range, boolean ascending) {
    flush(index.ordinal());
    MergeCursor cursor = checkpoint.scan(index, trees[index.ordinal()], range, ascending);
    if (!cursor.advance()) {
      return null;
    }
    Slot slot = slots.find(index, cursor.key());
    return slot != null ? slot : slots.add(index, cursor.key(), cursor.value());
  }

  @SuppressWarnings("ReferenceEquality") // Undo puts back the very object, and equals may be slow.
  private void flush(int ordinal) {
    List<Slot> dirty = slots.dirtySlots(ordinal);
    if (dirty.isEmpty()) {
      return;
    }
    Changes tree = trees[ordinal];
    long revision = parent.revision() + 1;
    for (Slot slot : dirty) {
      boolean changed = slot.value != slot.flushed;
      slots.markClean(slot);
      if (changed) {
        tree = tree.with(new Change(slot.key, slot.value, revision), owner);
        bytesWritten += slot.weight;
      }
    }
    trees[ordinal] = tree;
    dirty.clear();
  }
}
