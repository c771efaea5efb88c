package dev.nyala.protocol.abi;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * The {@code kv_tables} of an EOSIO 2.1 ABI. They follow the lists of an {@link AbiDefinition},
 * where nodeos does not look, and so are kept apart from it.
 */
public record KeyValueTables(List<TableType> tables) implements Packable {
  public static final KeyValueTables NONE = new KeyValueTables(List.of());

  /** A one, then the names of the table and of the index. */
  public static final int PREFIX_BYTES = 1 + 2 * Long.BYTES;

  private static final String FIELD = "kv_tables";

  /** An index and the type of its keys. */
  public record IndexType(Name name, String type) {
    private static IndexType read(ByteReader in) {
      return new IndexType(in.readName(), in.readString());
    }

    private void write(ByteWriter out) {
      out.writeName(name).writeString(type);
    }
  }

  /** A table, with the type of its rows. */
  public record TableType(Name name, String type, IndexType primary, List<IndexType> secondaries) {
    public Optional<IndexType> index(Name wanted) {
      return Stream.concat(Stream.of(primary), secondaries.stream())
          .filter(index -> index.name().equals(wanted))
          .findFirst();
    }

    /** What the keys of one of its indices begin with, as the contract SDK lays them out. */
    public Bytes prefixOf(IndexType index) {
      return Bytes.wrap(
          ByteBuffer.allocate(PREFIX_BYTES)
              .put((byte) 1)
              .putLong(name.bits())
              .putLong(index.name().bits())
              .array());
    }
  }

  /** The table that a key belongs to, if it is laid out as the contract SDK does. */
  public static Optional<Name> tableOf(Bytes key) {
    return key.size() >= PREFIX_BYTES && key.get(0) == 1
        ? Optional.of(new Name(ByteBuffer.wrap(key.unsafeArray()).getLong(1)))
        : Optional.empty();
  }

  /** Those of a whole packed ABI. */
  public static KeyValueTables in(Bytes abi) {
    if (AbiDefinition.isAbsent(abi)) {
      return NONE;
    }
    var in = new ByteReader(abi);
    var _ = AbiDefinition.read(in);
    return new KeyValueTables(
        !in.hasRemaining()
            ? List.of()
            : in.readList(
                table ->
                    new TableType(
                        table.readName(),
                        table.readString(),
                        IndexType.read(table),
                        table.readList(IndexType::read))));
  }

  /** Those of a whole ABI in JSON. They are maps, which pack in the order of their names. */
  public static KeyValueTables in(Json abi) {
    return new KeyValueTables(
        byName(
            abi.get(FIELD),
            (name, table) ->
                new TableType(
                    name,
                    table.get("type").text(),
                    new IndexType(
                        table.get("primary_index").get("name").name(),
                        table.get("primary_index").get("type").text()),
                    byName(
                        table.get("secondary_indices"),
                        (index, about) -> new IndexType(index, about.get("type").text())))));
  }

  private static <T> List<T> byName(Json object, BiFunction<Name, Json, T> entry) {
    var sorted = new TreeMap<Name, T>();
    if (!object.isNull()) {
      object
          .fields()
          .forEach((name, value) -> sorted.put(Name.of(name), entry.apply(Name.of(name), value)));
    }
    return List.copyOf(sorted.values());
  }

  public Optional<TableType> named(Name name) {
    return tables.stream().filter(table -> table.name().equals(name)).findFirst();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeListSize(tables.size());
    for (TableType table : tables) {
      table.primary().write(out.writeName(table.name()).writeString(table.type()));
      out.writeList(table.secondaries(), (to, index) -> index.write(to));
    }
  }

  /** Adds them to an ABI's JSON object, if there are any. */
  void writeField(JsonWriter out) {
    if (tables.isEmpty()) {
      return;
    }
    out.key(FIELD).beginObject();
    for (TableType table : tables) {
      out.key(table.name().toString()).beginObject().field("type", table.type());
      out.key("primary_index")
          .beginObject()
          .field("name", table.primary().name())
          .field("type", table.primary().type())
          .endObject();
      out.key("secondary_indices").beginObject();
      table
          .secondaries()
          .forEach(
              index ->
                  out.key(index.name().toString())
                      .beginObject()
                      .field("type", index.type())
                      .endObject());
      out.endObject().endObject();
    }
    out.endObject();
  }
}
