package dev.nyala.chainbase;

import dev.nyala.chainbase.TableChanges.Modified;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a layer wrote, without those it undid. Immutable, so the sorting out that {@link
 * #changes} does can be left to another thread.
 */
public final class WriteLog {
  /** An insert has no row before it, and a removal none after it. */
  private record Write(Key key, @Nullable Object before, @Nullable Object after) {}

  private final Map<Index<?>, List<Write>> newestFirst = new HashMap<>();

  WriteLog(UndoLog log) {
    // What a write left behind is what the next write of its slot found.
    Map<Slot, Write> following = new HashMap<>();
    for (int i = log.size() - 1; i >= 0; i--) {
      Slot slot = log.slot(i);
      if (slot.index instanceof Table) {
        Write next = following.get(slot);
        Write write =
            new Write(slot.key, log.previousValue(i), next == null ? slot.value : next.before());
        following.put(slot, write);
        newestFirst.computeIfAbsent(slot.index, _ -> new ArrayList<>()).add(write);
      }
    }
  }

  /** Returns the net effect on one table. */
  public <R> TableChanges<R> changes(Table<R> table) {
    SequencedMap<Key, Modified<R>> modified = new LinkedHashMap<>();
    SequencedMap<Key, R> inserted = new LinkedHashMap<>();
    List<R> removed = new ArrayList<>();
    for (Write write : newestFirst.getOrDefault(table, List.of()).reversed()) {
      Key key = write.key();
      Object after = write.after();
      if (write.before() == null || inserted.containsKey(key)) {
        inserted.compute(key, (_, _) -> after == null ? null : table.row(after));
        continue;
      }
      Modified<R> earlier = modified.get(key);
      R original =
          earlier != null ? earlier.before() : table.row(Objects.requireNonNull(write.before()));
      if (after == null) {
        modified.remove(key);
        removed.add(original);
      } else {
        modified.put(key, new Modified<>(original, table.row(after)));
      }
    }
    return new TableChanges<>(
        List.copyOf(modified.sequencedValues().reversed()),
        List.copyOf(removed.reversed()),
        List.copyOf(inserted.values()));
  }
}
