package dev.nyala.statehistory.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ABI that a client is sent first, made from the declarations in {@code ship.types}. */
public final class ShipAbi {
  private static final String VERSION = "eosio::abi/1.1";

  /** {@code KIND NAME [BASE] = ITEM, ...} */
  private record Declaration(String kind, String name, Optional<String> base, List<String> items) {
    static Declaration parse(String text) {
      String[] sides = text.split("=", 2);
      String[] head = words(sides[0]);
      List<String> items =
          Stream.of(sides[1].split(",", -1))
              .map(String::strip)
              .filter(item -> !item.isEmpty())
              .toList();
      return new Declaration(head[0], head[1], Stream.of(head).skip(2).findFirst(), items);
    }
  }

  private ShipAbi() {}

  /** The ABI in nodeos's layout, whose table names are too long for a contract's ABI. */
  public static String json(boolean withKeyValues) {
    String source = source("ship.types") + (withKeyValues ? source("key_value.types") : "");
    Map<String, List<Declaration>> byKind =
        Stream.of(source.replaceAll("#.*", "").split(";", -1))
            .filter(text -> !text.isBlank())
            .map(Declaration::parse)
            .collect(Collectors.groupingBy(Declaration::kind));
    var out = new JsonWriter().beginObject().field("version", VERSION);
    out.key("structs").array(byKind.getOrDefault("struct", List.of()), ShipAbi::struct);
    out.key("types").array(byKind.getOrDefault("alias", List.of()), ShipAbi::alias);
    out.key("variants").array(byKind.getOrDefault("variant", List.of()), ShipAbi::variant);
    out.key("tables").array(byKind.getOrDefault("table", List.of()), ShipAbi::table);
    return out.endObject().toString();
  }

  private static void struct(JsonWriter out, Declaration struct) {
    out.beginObject()
        .field("name", struct.name())
        .optionalField("base", struct.base(), JsonWriter::text);
    out.key("fields").beginArray();
    for (String field : struct.items()) {
      String[] nameAndType = words(field);
      out.beginObject().field("name", nameAndType[0]).field("type", nameAndType[1]).endObject();
    }
    out.endArray().endObject();
  }

  private static void alias(JsonWriter out, Declaration alias) {
    out.beginObject()
        .field("new_type_name", alias.name())
        .field("type", alias.items().getFirst())
        .endObject();
  }

  private static void variant(JsonWriter out, Declaration variant) {
    out.beginObject().field("name", variant.name());
    out.key("types").array(variant.items(), JsonWriter::text).endObject();
  }

  private static void table(JsonWriter out, Declaration table) {
    out.beginObject().field("name", table.name()).field("type", table.name());
    out.key("key_names").array(table.items(), JsonWriter::text).endObject();
  }

  private static String[] words(String text) {
    return text.strip().split("\\s+", -1);
  }

  private static String source(String file) {
    try (InputStream in = requireNonNull(ShipAbi.class.getResourceAsStream(file))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
