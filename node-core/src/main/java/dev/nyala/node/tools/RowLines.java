package dev.nyala.node.tools;

import dev.nyala.chain.snapshot.RowSink;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonWriter;
import java.io.PrintStream;
import java.lang.reflect.RecordComponent;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Prints rows of state as lines of JSON: the table's name, and the row's fields as its record
 * declares them.
 */
final class RowLines implements RowSink {
  private static final Set<Class<?>> AS_TEXT =
      Set.of(
          Name.class,
          Digest.class,
          TimePoint.class,
          TimePointSec.class,
          BlockTimestamp.class,
          UInt128.class,
          String.class);

  private final PrintStream out;
  private final Map<Table<?>, Long> counts = new HashMap<>();

  RowLines(PrintStream out) {
    this.out = out;
  }

  @Override
  public long nextId(Table<?> table) {
    return counts.getOrDefault(table, 0L);
  }

  @Override
  public <R> void insert(Table<R> table, R row) {
    counts.merge(table, 1L, Long::sum);
    JsonWriter json = new JsonWriter().beginObject().field("table", table.name()).key("row");
    write(json, row);
    out.println(json.endObject());
  }

  private static void write(JsonWriter json, Object value) {
    switch (value) {
      case Bytes bytes -> json.hex(bytes);
      case Boolean flag -> json.bool(flag);
      case Number number -> json.number(number.longValue());
      case OptionalLong number -> number.ifPresentOrElse(json::number, json::nothing);
      case List<?> list -> json.array(list, RowLines::write);
      case Record fields
          when !AS_TEXT.contains(value.getClass()) && !(value instanceof PublicKey) ->
          writeFields(json, fields);
      default -> json.text(value);
    }
  }

  private static void writeFields(JsonWriter json, Record row) {
    json.beginObject();
    for (RecordComponent component : row.getClass().getRecordComponents()) {
      json.key(component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT));
      try {
        Object value = component.getAccessor().invoke(row);
        if (component.getName().equals("primaryKey")) {
          json.unsigned((Long) value);
        } else {
          write(json, value);
        }
      } catch (ReflectiveOperationException failure) {
        throw new LinkageError(component.toString(), failure);
      }
    }
    json.endObject();
  }
}
