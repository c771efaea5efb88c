package dev.nyala.testing.simulation;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.testing.simulation.disk.SimulatedDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** State in memory whose commits, atomic as LMDB's are, meet the faults of a machine's disk. */
record DiskBackedStore(MemoryStore store, SimulatedDisk disk) implements CheckpointStore {
  @Override
  public void openSpaces(List<String> names) {
    store.openSpaces(names);
  }

  @Override
  public CheckpointStore.Snapshot snapshot() {
    return store.snapshot();
  }

  @Override
  public long size() {
    return store.size();
  }

  @Override
  public void close() {}

  @Override
  public CheckpointStore.Batch begin() {
    CheckpointStore.Batch batch = store.begin();
    return new CheckpointStore.Batch() {
      @Override
      public void commit() {
        try {
          disk.allocate();
        } catch (IOException cause) {
          throw new UncheckedIOException(cause);
        }
        batch.commit();
      }

      @Override
      public void put(int space, Key key, byte[] value) {
        batch.put(space, key, value);
      }

      @Override
      public void delete(int space, Key key) {
        batch.delete(space, key);
      }

      @Override
      public byte[] get(int space, Key key) {
        return batch.get(space, key);
      }

      @Override
      public CheckpointStore.Entry first(int space, KeyRange range) {
        return batch.first(space, range);
      }

      @Override
      public CheckpointStore.Entry last(int space, KeyRange range) {
        return batch.last(space, range);
      }

      @Override
      public void close() {
        batch.close();
      }
    };
  }
}
