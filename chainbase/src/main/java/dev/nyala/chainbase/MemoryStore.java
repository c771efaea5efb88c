package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The in-memory twin of the LMDB store, for tests and simulations. It keeps its contents when it is
 * closed, so opening another database on it is a restart. A commit copies the spaces it changes.
 */
public final class MemoryStore implements CheckpointStore {
  private volatile Map<String, NavigableMap<Key, byte[]>> committed = Map.of();
  private volatile List<String> names = List.of();

  /** Creates an empty store. */
  public MemoryStore() {}

  @Override
  public void openSpaces(List<String> names) {
    this.names = List.copyOf(names);
  }

  @Override
  public Snapshot snapshot() {
    return new Contents(committed);
  }

  @Override
  public Batch begin() {
    return new Changes();
  }

  @Override
  public long size() {
    return committed.values().stream()
        .flatMap(space -> space.entrySet().stream())
        .mapToLong(entry -> (long) entry.getKey().length() + entry.getValue().length)
        .sum();
  }

  @Override
  public void close() {}

  private class Contents implements Snapshot {
    final Map<String, NavigableMap<Key, byte[]>> spaces;

    Contents(Map<String, NavigableMap<Key, byte[]>> spaces) {
      this.spaces = spaces;
    }

    @Override
    public byte @Nullable [] get(int space, Key key) {
      return space(space).get(key);
    }

    @Override
    public @Nullable Entry first(int space, KeyRange range) {
      return within(range, space(space).ceilingEntry(range.start()));
    }

    @Override
    public @Nullable Entry last(int space, KeyRange range) {
      Key end = range.end();
      return within(range, end == null ? space(space).lastEntry() : space(space).lowerEntry(end));
    }

    @Override
    public void close() {}

    final NavigableMap<Key, byte[]> space(int space) {
      NavigableMap<Key, byte[]> entries = spaces.get(names.get(space));
      return entries == null ? new TreeMap<>() : entries;
    }

    private static @Nullable Entry within(KeyRange range, Map.@Nullable Entry<Key, byte[]> entry) {
      return entry != null && range.contains(entry.getKey())
          ? new Entry(entry.getKey(), entry.getValue())
          : null;
    }
  }

  private final class Changes extends Contents implements Batch {
    private final List<Integer> copied = new ArrayList<>();

    Changes() {
      super(new HashMap<>(committed));
    }

    @Override
    public void put(int space, Key key, byte[] value) {
      ownCopy(space).put(key, value);
    }

    @Override
    public void delete(int space, Key key) {
      ownCopy(space).remove(key);
    }

    @Override
    public void commit() {
      committed = Map.copyOf(spaces);
    }

    private NavigableMap<Key, byte[]> ownCopy(int space) {
      if (!copied.contains(space)) {
        copied.add(space);
        spaces.put(names.get(space), new TreeMap<>(space(space)));
      }
      return space(space);
    }
  }
}
