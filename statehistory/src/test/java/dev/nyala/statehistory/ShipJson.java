package dev.nyala.statehistory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.format.ShipAbi;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Decodes state history with nothing but the ABI that the node sends. */
public final class ShipJson {
  public static final Abi ABI = abi();

  private ShipJson() {}

  private static Abi abi() {
    ObjectNode json = (ObjectNode) JsonMapper.shared().readTree(ShipAbi.json(false));
    json.remove("tables");
    return new Abi(AbiJson.read(Json.parse(json.toString())), Duration.ofMinutes(1));
  }

  public static JsonNode decode(String type, Bytes data) {
    var in = new ByteReader(data);
    JsonNode json = of(out -> ABI.write(out, type, in));
    assertThat(in.remaining()).as("bytes after %s", type).isZero();
    return json;
  }

  public static JsonNode decode(String type, JsonNode hex) {
    return decode(type, Bytes.fromHex(hex.asString()));
  }

  public static JsonNode of(JsonContent content) {
    return JsonMapper.shared().readTree(content.toJson());
  }

  /** A row of a delta. */
  public record Row(String table, boolean present, JsonNode fields) {
    public String text(String field) {
      return fields.get(field).asString();
    }
  }

  /** The rows in a result's deltas, in order. */
  public static List<Row> rows(JsonNode result) {
    var rows = new ArrayList<Row>();
    for (JsonNode delta : decode("table_delta[]", result.get("deltas"))) {
      String table = delta.get(1).get("name").asString();
      for (JsonNode row : delta.get(1).get("rows")) {
        rows.add(
            new Row(table, row.get("present").asInt() == 1, decode(table, row.get("data")).get(1)));
      }
    }
    return rows;
  }
}
