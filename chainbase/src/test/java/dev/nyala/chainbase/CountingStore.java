package dev.nyala.chainbase;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Counts the ordered searches that reach a store. */
record CountingStore(CheckpointStore store, AtomicInteger searches) implements ForwardingStore {
  @Override
  public Snapshot snapshot() {
    Snapshot snapshot = store.snapshot();
    return new Snapshot() {
      @Override
      public byte @Nullable [] get(int space, Key key) {
        return snapshot.get(space, key);
      }

      @Override
      public @Nullable Entry first(int space, KeyRange range) {
        searches.incrementAndGet();
        return snapshot.first(space, range);
      }

      @Override
      public @Nullable Entry last(int space, KeyRange range) {
        searches.incrementAndGet();
        return snapshot.last(space, range);
      }

      @Override
      public void close() {
        snapshot.close();
      }
    };
  }
}
