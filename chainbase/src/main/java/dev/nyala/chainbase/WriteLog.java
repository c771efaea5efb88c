package dev.nyala.chainbase;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.TableChanges.Modified;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a layer wrote, without those it undid. Immutable, so the sorting out that {@link
 * #changes} does can be left to another thread.
 */
public final class WriteLog {
  /** A {@link KeyWrite} as it ended. */
  private record Outcome(
      @Nullable Object before, @Nullable Object after, int removedAt, int insertedAt) {}

  private final Map<Index<?>, List<Outcome>> newestFirst = new HashMap<>();
  private final Map<Class<?>, Object> companions = new ConcurrentHashMap<>();
  private long weight;

  WriteLog(UndoLog log, LargeRows largeRows) {
    log.forEach(
        write -> {
          CachedEntry entry = write.entry;
          if (entry.index instanceof Table<?> table) {
            Object before = write.original == null ? null : largeRows.detach(table, write.original);
            newestFirst
                .computeIfAbsent(table, _ -> new ArrayList<>())
                .add(new Outcome(before, entry.value, write.removedAt, write.insertedAt));
            weight += table.entryWeight(entry.key, before);
            weight += table.entryWeight(entry.key, entry.value);
          }
        });
  }

  /** Estimates the bytes that it holds. */
  public long weight() {
    return weight;
  }

  /** Returns the one object of this class that goes with it, by which its readers share work. */
  public <T> T companion(Class<T> type, Supplier<T> make) {
    return type.cast(companions.computeIfAbsent(type, _ -> make.get()));
  }

  /** Returns the net effect on one table. */
  public <R> TableChanges<R> changes(Table<R> table) {
    List<Modified<R>> modified = new ArrayList<>();
    List<Outcome> removals = new ArrayList<>();
    List<Outcome> insertions = new ArrayList<>();
    for (Outcome outcome : newestFirst.getOrDefault(table, List.of())) {
      Object before = outcome.before();
      Object after = outcome.after();
      if (before != null && after != null && outcome.removedAt() == 0) {
        modified.add(new Modified<>(table.row(before), table.row(after)));
        continue;
      }
      if (before != null) {
        removals.add(outcome);
      }
      if (after != null) {
        insertions.add(outcome);
      }
    }
    removals.sort(comparingInt(Outcome::removedAt).reversed());
    insertions.sort(comparingInt(Outcome::insertedAt));
    return new TableChanges<>(
        List.copyOf(modified),
        removals.stream().map(each -> table.row(requireNonNull(each.before()))).toList(),
        insertions.stream().map(each -> table.row(requireNonNull(each.after()))).toList());
  }
}
