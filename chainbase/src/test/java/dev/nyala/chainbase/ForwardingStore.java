package dev.nyala.chainbase;

import java.util.List;

/** Passes on to another store whatever a test does not override. */
interface ForwardingStore extends CheckpointStore {
  CheckpointStore store();

  @Override
  default void openSpaces(List<String> names) {
    store().openSpaces(names);
  }

  @Override
  default Snapshot snapshot() {
    return store().snapshot();
  }

  @Override
  default Batch begin() {
    return store().begin();
  }

  @Override
  default long size() {
    return store().size();
  }

  @Override
  default void close() {
    store().close();
  }
}
