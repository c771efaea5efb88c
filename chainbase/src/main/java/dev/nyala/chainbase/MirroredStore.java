package dev.nyala.chainbase;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A local store over a {@link Mirror}. Writes stay local, and one more space lists the mirror's
 * keys that were removed. A search that the origin does not answer, such as one of a whole table,
 * finds the local rows alone.
 */
final class MirroredStore implements CheckpointStore {
  private static final Key ABOVE_ALL = aboveAll();
  private static final byte[] MARK = {1};

  private final List<Index<?>> indices;
  private final CheckpointStore local;
  private final Mirror mirror;
  private final Origin origin;
  private volatile int removals;

  MirroredStore(Schema schema, CheckpointStore local, Mirror mirror, Origin origin) {
    this.indices = schema.indices();
    this.local = local;
    this.mirror = mirror;
    this.origin = origin;
  }

  private static Key aboveAll() {
    byte[] ones = new byte[16 * Long.BYTES];
    Arrays.fill(ones, (byte) -1);
    return Key.ofBytes(ones);
  }

  @Override
  public void openSpaces(List<String> names) {
    var all = new ArrayList<>(names);
    all.add("(removed)");
    removals = names.size();
    local.openSpaces(all);
  }

  @Override
  public Snapshot snapshot() {
    return new Merged(local.snapshot());
  }

  @Override
  public Batch begin() {
    return new Changes(local.begin());
  }

  @Override
  public CheckpointStore scratch() {
    return local.scratch();
  }

  @Override
  public long size() {
    return local.size();
  }

  @Override
  public Path scratchFolder() {
    return local.scratchFolder();
  }

  @Override
  public void close() {
    local.close();
  }

  /** Null for a space that only the local store has. */
  private @Nullable Index<?> mirrored(int space) {
    return space < indices.size() && origin.serves(indices.get(space).table())
        ? indices.get(space)
        : null;
  }

  private static Key removalOf(int space, Key key) {
    return Key.builder().u64(space).fixed(key.toBytes()).build();
  }

  private class Merged implements Snapshot {
    private final Snapshot own;

    Merged(Snapshot own) {
      this.own = own;
    }

    @Override
    public byte @Nullable [] get(int space, Key key) {
      byte[] value = own.get(space, key);
      Index<?> index = mirrored(space);
      if (value != null || index == null || isRemoved(space, key)) {
        return value;
      }
      if (index instanceof Table<?> table) {
        return origin.mayHold(table, KeyRange.only(key)) ? mirror.stored(table, key) : null;
      }
      // Only a search or a row leads to a secondary key, and both have fetched it.
      return mirror.fetched(index, key);
    }

    @Override
    public @Nullable Entry first(int space, KeyRange range) {
      return nearest(space, range, Direction.ASCENDING);
    }

    @Override
    public @Nullable Entry last(int space, KeyRange range) {
      return nearest(space, range, Direction.DESCENDING);
    }

    private @Nullable Entry nearest(int space, KeyRange range, Direction direction) {
      Entry written = direction.nearest(own, space, range);
      Index<?> index = mirrored(space);
      if (index == null || !origin.mayHold(index, range)) {
        return written;
      }
      KeyRange rest = written == null ? range : direction.before(range, written.key());
      Entry found = mirror.nearest(index, rest, direction);
      while (found != null && isRemoved(space, found.key())) {
        rest = direction.after(rest, found.key());
        found = mirror.nearest(index, rest, direction);
      }
      return found != null ? found : written;
    }

    @Override
    public @Nullable Key upperBound(int space) {
      return mirrored(space) == null ? own.upperBound(space) : ABOVE_ALL;
    }

    private boolean isRemoved(int space, Key key) {
      return own.get(removals, removalOf(space, key)) != null;
    }

    @Override
    public void close() {
      own.close();
    }
  }

  private final class Changes extends Merged implements Batch {
    private final Batch batch;

    Changes(Batch batch) {
      super(batch);
      this.batch = batch;
    }

    @Override
    public void put(int space, Key key, byte[] value) {
      batch.put(space, key, value);
    }

    /** A key is read before it is removed, so the mirror knows by now whether it has it. */
    @Override
    public void delete(int space, Key key) {
      batch.delete(space, key);
      Index<?> index = mirrored(space);
      if (index != null && mirror.fetched(index, key) != null) {
        batch.put(removals, removalOf(space, key), MARK);
      }
    }

    @Override
    public void commit() {
      batch.commit();
    }
  }
}
