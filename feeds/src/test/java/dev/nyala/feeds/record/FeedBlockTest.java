package dev.nyala.feeds.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.DeltaWriter;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.RecordedBlock;
import dev.nyala.statehistory.ship.RecordedHead;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class FeedBlockTest {
  private static final Name ATLAS = Name.of("atlas");

  private final AbiCache abis = new AbiCache(Duration.ofMinutes(1));

  @TempDir Path folder;

  @Test
  void onlyTheRowsOfAKeyValueTableAreDecoded() throws IOException {
    Bytes packedAbi =
        AbiJson.pack(Json.parse(Files.readString(Project.ROOT.resolve("contracts/key_value.abi"))));
    Abi abi = abis.of(ATLAS, packedAbi);
    KeyValueTables.TableType cities = KeyValueTables.in(packedAbi).tables().getFirst();
    String oslo = "{\"id\":\"oslo\",\"title\":\"Oslo\",\"height\":23}";
    Bytes value = abi.pack(cities.type(), Json.parse(oslo));

    List<JsonNode> records =
        recordsOf(
            packedAbi,
            Stream.of(
                    cities.prefixOf(cities.primary()),
                    cities.prefixOf(cities.secondaries().getFirst()),
                    Bytes.ofUtf8("loose"))
                .map(key -> new KeyValueRow(ATLAS, key, value, ATLAS))
                .toList());

    assertThat(records.getFirst().get("table").asString()).isEqualTo("cities");
    assertThat(records.getFirst().get("value")).hasToString(oslo);
    assertThat(records.subList(1, 3))
        .allMatch(record -> record.has("hex_value") && !record.has("value"));
  }

  private List<JsonNode> recordsOf(Bytes abi, List<KeyValueRow> rows) throws IOException {
    Digest id = Recording.block(2).id();
    var records = new ArrayList<JsonNode>();
    try (HistoryLog log = HistoryLog.open(folder, "deltas", new LogLayout.Single())) {
      log.append(
          id,
          Digest.ZERO,
          out -> {
            var deltas = new DeltaWriter(out, 1);
            deltas.beginTable(DeltaReader.KEY_VALUE, rows.size());
            for (KeyValueRow row : rows) {
              deltas.row(
                  new DeltaRow(true, new ByteWriter().writeVarUint32(0).write(row).toBytes()));
            }
          });
      try (var block =
          new RecordedBlock(
              new RecordedHead(id, id, 0), id, null, null, Map.of(LogKind.DELTAS, log.entry(2)))) {
        var _ =
            new FeedBlock(block, () -> new BlockAbis(abis, _ -> abi), new ScratchMemory(folder, 0))
                .offer(
                    Selection.ALL,
                    record -> records.add(JsonMapper.shared().readTree(record.get().toJson())));
      }
    }
    return records;
  }
}
