package dev.nyala.feeds.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockAbisTest {
  private static final Name WORDY = Name.of("wordy");

  @Test
  void aHugeValueIsDecodedHoweverLongThatTakes() {
    Bytes packed = AbiJson.pack(Json.parse("{\"version\":\"eosio::abi/1.1\"}"));
    var impatient = new AbiCache(Duration.ZERO);
    int count = 1_000_000;
    Bytes data = new ByteWriter().writeBytes(new byte[count]).toBytes();
    assertThatThrownBy(() -> impatient.of(WORDY, packed).write(new JsonWriter(), "uint8[]", data))
        .hasMessageContaining("took longer");

    Value value = new BlockAbis(impatient, _ -> packed).decode(WORDY, _ -> "uint8[]", data);

    assertThat(value.json()).contains(Bytes.ofUtf8("[0" + ",0".repeat(count - 1) + "]"));
  }

  @ParameterizedTest
  @CsvSource({"8000, 1, true", "9000, 1, false", "50, 10000, true", "100, 10000, false"})
  void jsonThatIsOutOfProportionLeavesTheBytesAlone(int nameLength, int count, boolean isDecoded) {
    String field = "x".repeat(nameLength);
    String abi =
        "{'version':'eosio::abi/1.1','structs':[{'name':'note','base':'','fields':[{'name':'%s','type':'uint8'}]}]}"
            .formatted(field);
    Bytes packed = AbiJson.pack(Json.parse(abi.replace('\'', '"')));
    var abis = new BlockAbis(new AbiCache(Duration.ofMinutes(1)), _ -> packed);
    Bytes data = Bytes.fromHex((count == 1 ? "01" : "904e") + "07".repeat(count));
    String json = "[" + ",{\"%s\":7}".formatted(field).repeat(count).substring(1) + "]";

    Value value = abis.decode(WORDY, _ -> "note[]", data);
    assertThat(value.raw()).isEqualTo(data);
    assertThat(value.json().orElse(null)).isEqualTo(isDecoded ? Bytes.ofUtf8(json) : null);

    var out = new JsonWriter();
    assertThat(abis.tryWrite(out, WORDY, _ -> "note[]", data)).isEqualTo(isDecoded);
    assertThat(out).hasToString(isDecoded ? json : "");
  }
}
