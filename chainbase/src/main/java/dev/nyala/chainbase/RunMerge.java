package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Entry;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Merges sorted runs. Their readers form a binary heap whose top is replaced in place, which takes
 * half the comparisons of a {@code PriorityQueue}'s poll and add.
 */
final class RunMerge extends RowIterator<Entry> {
  private final RunFile.Reader[] heap;
  private final Runnable heartbeat;
  private int size;

  RunMerge(List<RunFile.Reader> readers, Runnable heartbeat) {
    heap =
        readers.stream()
            .sorted(Comparator.comparing(RunFile.Reader::key))
            .toArray(RunFile.Reader[]::new);
    size = heap.length;
    this.heartbeat = heartbeat;
  }

  @Override
  @Nullable Entry find() {
    heartbeat.run();
    if (size == 0) {
      return null;
    }
    Entry least = heap[0].take();
    sink(heap[0].advance() ? heap[0] : heap[--size]);
    return least;
  }

  private void sink(RunFile.Reader reader) {
    int place = 0;
    for (int child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && heap[child + 1].key().isBelow(heap[child].key())) {
        child++;
      }
      if (!heap[child].key().isBelow(reader.key())) {
        break;
      }
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = reader;
  }
}
