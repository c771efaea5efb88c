package dev.nyala.chain.block;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Applies a pure function to a list, with whichever workers join in. The caller waits for none. */
final class SharedMapping<T, R> {
  static final int CHUNK = 64;

  private final List<T> items;
  private final Function<T, R> function;
  private final AtomicReferenceArray<@Nullable List<R>> chunks;
  private final AtomicInteger nextUnclaimed = new AtomicInteger();

  private SharedMapping(List<T> items, Function<T, R> function) {
    this.items = items;
    this.function = function;
    this.chunks = new AtomicReferenceArray<>(Math.ceilDiv(items.size(), CHUNK));
  }

  static <T, R> List<R> map(List<T> items, Function<T, R> function, Workers workers) {
    var mapping = new SharedMapping<>(items, function);
    for (int helpers = Math.min(workers.count(), mapping.chunks.length() / 2);
        helpers > 0;
        helpers--) {
      workers.start(mapping::mapNext);
    }
    while (mapping.mapNext()) {
      workers.catchUp();
    }
    var results = new ArrayList<R>(items.size());
    for (int chunk = 0; chunk < mapping.chunks.length(); chunk++) {
      List<R> done = mapping.chunks.get(chunk);
      results.addAll(done != null ? done : mapping.mapChunk(chunk));
    }
    return results;
  }

  private boolean mapNext() {
    int chunk = nextUnclaimed.getAndIncrement();
    if (chunk >= chunks.length()) {
      return false;
    }
    chunks.set(chunk, mapChunk(chunk));
    return true;
  }

  private List<R> mapChunk(int chunk) {
    int end = Math.min(items.size(), (chunk + 1) * CHUNK);
    return items.subList(chunk * CHUNK, end).stream().map(function).toList();
  }
}
