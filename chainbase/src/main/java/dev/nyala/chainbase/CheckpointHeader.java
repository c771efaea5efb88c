package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records that describe a checkpoint. They have a space of their own, after the indices'. */
final class CheckpointHeader {
  static final long FORMAT_VERSION = 1;

  private static final String SPACE_NAME = "(checkpoint)";
  private static final Key FORMAT = key("format");
  private static final Key SCHEMA = key("schema");
  private static final Key REVISION = key("revision");
  private static final Key COUNTERS = key("counters");
  private static final Key METADATA = key("metadata");
  private static final String REMEDY =
      " Use the version and options that wrote it, or delete the state folder and start from a"
          + " snapshot or replay the block log.";

  private final Schema schema;
  private final int space;

  CheckpointHeader(Schema schema) {
    this.schema = schema;
    this.space = schema.indices().size();
  }

  List<String> spaceNames() {
    List<String> names = new ArrayList<>(schema.names());
    names.add(SPACE_NAME);
    schema.invertedIndices().forEach(index -> names.add(index.name()));
    return names;
  }

  int spaceOf(InvertedIndex<?> index) {
    return space + 1 + schema.invertedIndices().indexOf(index);
  }

  /** Tells whether an inverted index is whole, and true of this checkpoint. */
  boolean isCurrent(Snapshot store, InvertedIndex<?> index) {
    byte[] mark = store.get(space, key(index.name()));
    return mark != null && Key.ofBytes(mark).word(0) == revision(store);
  }

  void markCurrent(Batch batch, InvertedIndex<?> index, long revision) {
    batch.put(space, key(index.name()), Key.of(revision).toBytes());
  }

  /** Refuses a checkpoint that this program or this schema did not write. */
  void check(Snapshot store) {
    byte[] names = store.get(space, SCHEMA);
    long format = number(store, FORMAT);
    if (format == 0 && names == null) {
      return;
    }
    if (format != FORMAT_VERSION) {
      throw new StoreException(
          "The state has format version %d, but this program reads version %d.%s"
              .formatted(format, FORMAT_VERSION, REMEDY));
    }
    if (names == null || !schemaText().equals(new String(names, StandardCharsets.UTF_8))) {
      throw new StoreException("The state has other tables than this program expects." + REMEDY);
    }
  }

  long revision(Snapshot store) {
    return number(store, REVISION);
  }

  byte @Nullable [] metadata(Snapshot store) {
    return store.get(space, METADATA);
  }

  TableCounters counters(Snapshot store) {
    TableCounters counters = new TableCounters(schema);
    byte[] bytes = store.get(space, COUNTERS);
    if (bytes != null) {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      schema.tables().forEach(table -> counters.add(table, in.getLong(), in.getLong()));
    }
    return counters;
  }

  void write(Batch batch, long revision, TableCounters counters, byte[] metadata) {
    List<Table<?>> tables = schema.tables();
    ByteBuffer out = ByteBuffer.allocate(2 * Long.BYTES * tables.size());
    tables.forEach(table -> out.putLong(counters.rowCount(table)).putLong(counters.nextId(table)));
    batch.put(space, COUNTERS, out.array());
    batch.put(space, FORMAT, Key.of(FORMAT_VERSION).toBytes());
    batch.put(space, METADATA, metadata);
    batch.put(space, REVISION, Key.of(revision).toBytes());
    batch.put(space, SCHEMA, schemaText().getBytes(StandardCharsets.UTF_8));
  }

  private String schemaText() {
    return String.join("\n", schema.names());
  }

  private long number(Snapshot store, Key key) {
    byte[] bytes = store.get(space, key);
    return bytes == null ? 0 : Key.ofBytes(bytes).word(0);
  }

  private static Key key(String name) {
    return Key.ofBytes(name.getBytes(StandardCharsets.US_ASCII));
  }
}
