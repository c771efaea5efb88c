package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that the writer has used lately, in a hash table of mutable slots.
 *
 * <p>It mirrors the writer's current state, wherever that state is kept, so it passes from a layer
 * to the next one and checkpoints do not concern it. Reading or writing a hot row goes no further.
 */
final class WorkingSet {
  private static final int EVICTION_STEPS = 32;

  /** What the writer knows of one index besides its slots. */
  static final class IndexNotes {
    final List<Slot> dirty = new ArrayList<>();
    final Gaps gaps = new Gaps();

    /** No key is above this one, so a rising id needs no search. Null until it is needed. */
    @Nullable Key upperBound;

    /** Likewise for the checkpoint of revision {@link #storedRevision} alone. */
    Key storedBound = Key.EMPTY;

    long storedRevision = -1;
  }

  private final long budget;
  private final @Nullable IndexNotes[] notes;
  private @Nullable Slot[] buckets = new Slot[64];
  private int count;
  private long weight;
  private int hand;
  private int layerNumber;

  WorkingSet(Schema schema, long budget) {
    this.budget = budget;
    notes = new IndexNotes[schema.indices().size()];
  }

  /** Unpins the slots of the last layer. */
  void startLayer() {
    layerNumber++;
  }

  @Nullable Slot find(Index<?> index, Key key) {
    int hash = index.hash(key);
    for (Slot slot = buckets[hash & (buckets.length - 1)]; slot != null; slot = slot.nextInBucket) {
      // Equal keys have equal hashes only within one index.
      if (slot.hash == hash && slot.key.equals(key)) {
        slot.used = true;
        return slot;
      }
    }
    return null;
  }

  /** Adds the slot of a key that has none. Slots that are not pinned may have to go. */
  Slot add(Index<?> index, Key key, @Nullable Object value) {
    Slot slot = new Slot(index, key, value);
    if (weight + slot.weight > budget) {
      makeRoom(slot.weight);
    }
    if (count >= buckets.length / 2) {
      grow();
    }
    link(slot);
    count++;
    weight += slot.weight;
    return slot;
  }

  void pin(Slot slot) {
    slot.pinnedBy = layerNumber;
  }

  /** Changes the value of a pinned slot. */
  void set(Slot slot, @Nullable Object value) {
    if (slot.value == null && value != null) {
      noteArrival(slot);
    }
    slot.value = value;
    if (!slot.dirty) {
      slot.dirty = true;
      notes(slot.index).dirty.add(slot);
    }
  }

  /** Notes that the layer's tree now agrees with a slot. */
  void markClean(Slot slot) {
    slot.dirty = false;
    slot.flushed = slot.value;
    int newWeight = slot.index.entryWeight(slot.key, slot.value);
    weight += newWeight - slot.weight;
    slot.weight = newWeight;
  }

  /** Drops a clean slot of a layer that has ended, unless it has gone already. */
  @SuppressWarnings("ReferenceEquality") // A slot is a cell, not a value.
  void evict(Slot slot) {
    int bucket = slot.hash & (buckets.length - 1);
    Slot before = null;
    for (Slot each = buckets[bucket]; each != null; before = each, each = each.nextInBucket) {
      if (each == slot) {
        if (before == null) {
          buckets[bucket] = slot.nextInBucket;
        } else {
          before.nextInBucket = slot.nextInBucket;
        }
        count--;
        weight -= slot.weight;
        return;
      }
    }
  }

  IndexNotes notes(Index<?> index) {
    IndexNotes found = notes[index.ordinal()];
    if (found == null) {
      found = new IndexNotes();
      notes[index.ordinal()] = found;
    }
    return found;
  }

  /** Returns the slots of an index that were written since its last flush. */
  List<Slot> dirtySlots(int ordinal) {
    IndexNotes found = notes[ordinal];
    return found == null ? List.of() : found.dirty;
  }

  long weight() {
    return weight;
  }

  private void noteArrival(Slot slot) {
    IndexNotes known = notes(slot.index);
    known.gaps.fill(slot.key);
    if (known.upperBound != null && known.upperBound.isBelow(slot.key)) {
      known.upperBound = slot.key;
    }
  }

  /** Second-chance eviction, a few buckets at a time so that no transaction meets a long pause. */
  private void makeRoom(int wanted) {
    int steps = Math.min(EVICTION_STEPS + wanted / 8, 2 * buckets.length);
    for (; steps > 0 && weight + wanted > budget; steps--) {
      hand = (hand + 1) & (buckets.length - 1);
      Slot slot = buckets[hand];
      buckets[hand] = null;
      while (slot != null) {
        Slot next = slot.nextInBucket;
        if (slot.used || slot.pinnedBy == layerNumber) {
          slot.used = false;
          link(slot);
        } else {
          count--;
          weight -= slot.weight;
        }
        slot = next;
      }
    }
  }

  private void grow() {
    @Nullable Slot[] old = buckets;
    buckets = new Slot[2 * old.length];
    for (Slot head : old) {
      for (Slot slot = head; slot != null; ) {
        Slot next = slot.nextInBucket;
        link(slot);
        slot = next;
      }
    }
  }

  private void link(Slot slot) {
    int bucket = slot.hash & (buckets.length - 1);
    slot.nextInBucket = buckets[bucket];
    buckets[bucket] = slot;
  }
}
