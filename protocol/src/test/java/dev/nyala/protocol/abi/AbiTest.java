package dev.nyala.protocol.abi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AbiTest {
  private static final String DEFINITION =
      """
      {"version": "eosio::abi/1.2",
       "types": [{"new_type_name": "account", "type": "name"}],
       "structs": [
         {"name": "base", "base": "", "fields": [{"name": "owner", "type": "account"}]},
         {"name": "row", "base": "base", "fields": [{"name": "tags", "type": "uint8[]"}, {"name": "memo", "type": "string?"}, {"name": "later", "type": "uint16$"}]},
         {"name": "tree", "base": "", "fields": [{"name": "child", "type": "tree?"}]}],
       "actions": [{"name": "put", "type": "row", "ricardian_contract": ""}],
       "variants": [{"name": "either", "types": ["uint8", "string"]}]}\
      """;

  private final Abi abi = abiOf(DEFINITION);

  private static Abi abiOf(String json) {
    return new Abi(AbiJson.read(Json.parse(json)), Duration.ofMinutes(1));
  }

  private String unpack(String type, String hex) {
    var out = new JsonWriter();
    abi.write(out, type, Bytes.fromHex(hex));
    return out.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          int8           | -128                                         | 80
          uint32         | 4294967295                                   | ffffffff
          uint64         | "18446744073709551615"                       | ffffffffffffffff
          int128         | "-1"                                         | ffffffffffffffffffffffffffffffff
          varuint32      | 300                                          | ac02
          varint32       | -2                                           | 03
          float64        | "1.50000000000000000"                        | 000000000000f83f
          name           | "eosio"                                      | 0000000000ea3055
          asset          | "-0.0001 SYS"                                | ffffffffffffffff0453595300000000
          symbol         | "4,SYS"                                      | 0453595300000000
          time_point_sec | "1970-01-01T00:01:00"                        | 3c000000
          string         | "é\\n"                                       | 03c3a90a
          either         | ["string","a"]                               | 010161
          row            | {"owner":"a","tags":[1,2],"memo":null}       | 000000000000003002010200
          row            | {"owner":"a","tags":[],"memo":"","later":7}  | 00000000000000300001000700
          """)
  void jsonAndPackedDataConvertToEachOther(String type, String json, String hex) {
    assertThat(abi.pack(type, Json.parse(json)).toHex()).isEqualTo(hex);
    assertThat(unpack(type, hex)).isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          uint8   | 256
          int8    | -129
          name    | "Capitals"
          either  | ["float64",1]
          row     | {"owner":"a"}
          missing | 1
          """)
  void aValueThatDoesNotFitItsTypeIsRefused(String type, String json) {
    assertThatThrownBy(() -> abi.pack(type, Json.parse(json))).isInstanceOf(ChainException.class);
  }

  @Test
  void dataThatIsCutOrNestedTooDeeplyIsRefused() {
    assertThatThrownBy(() -> unpack("uint8[]", "ffffffff0f")).isInstanceOf(ChainException.class);
    assertThat(unpack("tree", "0100")).isEqualTo("{\"child\":{\"child\":null}}");
    assertThatThrownBy(() -> unpack("tree", "01".repeat(100) + "00"))
        .isInstanceOf(ChainException.class);
  }

  @Test
  void circularDefinitionsAreRefused() {
    assertThatThrownBy(
            () -> abiOf(DEFINITION.replace("\"type\": \"name\"", "\"type\": \"account\"")))
        .isInstanceOf(ChainException.class);
    assertThatThrownBy(
            () ->
                abiOf(
                    DEFINITION.replace("\"base\", \"base\": \"\"", "\"base\", \"base\": \"row\"")))
        .isInstanceOf(ChainException.class);
  }

  @Test
  void aDefinitionSurvivesBothOfItsForms() {
    AbiDefinition definition = abi.definition();
    var json = new JsonWriter();
    AbiJson.write(json, definition, KeyValueTables.NONE);
    assertThat(AbiJson.read(Json.parse(json.toString()))).isEqualTo(definition);
    assertThat(AbiDefinition.read(new ByteReader(definition.pack()))).isEqualTo(definition);
    assertThat(abi.actionType(Name.of("put"))).isEqualTo("row");
  }

  @Test
  void aLongNameRepeatedForNoDataRunsOutOfTime() {
    String definition =
        """
        {"version": "eosio::abi/1.2",
         "structs": [{"name": "hollow", "base": "", "fields": [{"name": "%s", "type": "uint8[0]"}]}]}\
        """
            .formatted("x".repeat(100_000));
    var hasty = new Abi(AbiJson.read(Json.parse(definition)), Duration.ofNanos(-1));
    var out = new JsonWriter();
    assertThatThrownBy(() -> hasty.write(out, "hollow[]", Bytes.fromHex("ffffffff0f00")))
        .hasMessageContaining("abi-serializer-max-time-ms");
    assertThat(out.size()).isLessThan(3 << 20);
  }

  @Test
  void aFixedArrayMayBeOptional() {
    var out = new JsonWriter();
    abi.write(out, "uint8[2]?", Bytes.fromHex("010203"));
    assertThat(out).hasToString("[2,3]");
    assertThat(abi.pack("uint8[2]?", Json.parse("[2,3]"))).isEqualTo(Bytes.fromHex("010203"));
  }

  @Test
  void aFloatThatOverflowsIsRefused() {
    assertThatThrownBy(() -> abi.pack("float64", Json.of("1e400"))).hasMessageContaining("1e400");
    assertThatThrownBy(() -> abi.pack("float64", Json.parse("1e400")))
        .isInstanceOf(ChainException.class);
  }

  @Test
  void decodedDataLeavesHalfOfAReplyToTheRest() {
    AbiSource source = _ -> abi;
    var out = new JsonWriter().json(Bytes.wrap(new byte[JsonWriter.MAX_BYTES / 2 - 10]));
    Bytes data = Bytes.fromHex("03616263");
    assertThat(source.tryWrite(out, Name.EMPTY, _ -> "string", data)).isTrue();
    int size = out.size();
    assertThat(source.tryWrite(out, Name.EMPTY, _ -> "string", data)).isFalse();
    assertThat(out.size()).isEqualTo(size);
  }
}
