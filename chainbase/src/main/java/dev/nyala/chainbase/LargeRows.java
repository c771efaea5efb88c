package dev.nyala.chainbase;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;

/**
 * Holds the large rows that a layer has written to a budget of heap, by moving the payloads of
 * those that it wrote longest ago to scratch memory.
 *
 * <p>A transaction is held to its payer's RAM only at its end, so for a while anyone can store
 * gigabytes.
 */
final class LargeRows {
  private final LayerEntries draft;
  private final ScratchMemory scratch;
  private final SequencedMap<CachedEntry, Long> onHeap = new LinkedHashMap<>();
  private long heapBytes;
  private boolean hasMovedAny;

  LargeRows(LayerEntries draft, ScratchMemory scratch) {
    this.draft = draft;
    this.scratch = scratch;
  }

  /** Notes that an entry has been given a value. */
  void note(CachedEntry entry) {
    Long earlier = onHeap.isEmpty() ? null : onHeap.remove(entry);
    if (earlier != null) {
      heapBytes -= earlier;
    }
    MemorySegment payload = entry.write == null ? null : entry.index.largePayload(entry.value);
    if (payload != null && !payload.isNative()) {
      onHeap.put(entry, payload.byteSize());
      heapBytes += payload.byteSize();
    }
  }

  /** Moves payloads off the heap until the rest fit the budget. */
  void trim() {
    while (heapBytes > scratch.heapBudget()) {
      Map.Entry<CachedEntry, Long> oldest = onHeap.firstEntry();
      CachedEntry entry = oldest.getKey();
      draft.replace(entry, entry.index.table().movedTo(scratch, requireNonNull(entry.value)));
      onHeap.remove(entry);
      heapBytes -= oldest.getValue();
      hasMovedAny = true;
    }
  }

  /**
   * Brings back the payloads that outlive the layer, if they fit the budget, and tells whether it
   * did. Each would pin a whole scratch file. More than the budget makes a checkpoint due anyway.
   */
  boolean reclaim(UndoLog writes) {
    if (!hasMovedAny) {
      return false;
    }
    var moved = new HashMap<CachedEntry, Long>();
    writes.forEach(
        write -> {
          MemorySegment payload = write.entry.index.largePayload(write.entry.value);
          if (payload != null && payload.isMapped()) {
            moved.put(write.entry, payload.byteSize());
          }
        });
    if (moved.values().stream().mapToLong(Long::longValue).sum() > scratch.heapBudget()) {
      return false;
    }
    for (CachedEntry entry : moved.keySet()) {
      draft.replace(entry, entry.index.table().movedToHeap(requireNonNull(entry.value)));
    }
    return true;
  }

  /** Returns a row that outlasts the layer, as one that is read in the store's memory does not. */
  Object detach(Table<?> table, Object row) {
    MemorySegment payload = table.largePayload(row);
    return payload != null && isInStore(payload) ? table.movedTo(scratch, row) : row;
  }

  static boolean isInStore(MemorySegment payload) {
    return payload.isNative() && !payload.isMapped();
  }
}
