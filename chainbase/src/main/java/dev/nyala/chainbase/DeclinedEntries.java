package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;

/**
 * The entries of a bulk load that could not be appended, and are put one by one at its end. A key
 * that came twice is always among them.
 */
final class DeclinedEntries implements AutoCloseable {
  private final Schema schema;

  /** By the ordinal of the index, and then by key. */
  private final ExternalSorter sorter;

  DeclinedEntries(Schema schema, ExternalSorter sorter) {
    this.schema = schema;
    this.sorter = sorter;
  }

  synchronized void add(Index<?> index, EntryCursor entry) {
    Key key = Key.builder().u64(index.ordinal()).fixed(entry.key().toBytes()).build();
    sorter.add(key, entry.bytes(), entry.valueAt(), entry.valueLength());
  }

  synchronized void putInto(Batch batch) {
    for (EntryCursor entry = sorter.cursor(); entry.next(); ) {
      int space = (int) entry.keyWord(0);
      Key key = Key.ofBytes(entry.bytes(), entry.keyAt() + Long.BYTES, entry.valueAt());
      if (batch.get(space, key) != null) {
        throw new DuplicateKeyException(schema.indices().get(space), key);
      }
      batch.put(space, key, entry.value());
    }
  }

  @Override
  public synchronized void close() {
    sorter.close();
  }
}
