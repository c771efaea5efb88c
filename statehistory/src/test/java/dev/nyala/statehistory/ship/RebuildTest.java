package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.ShipJson;
import dev.nyala.statehistory.TestNode;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * An indexer that sees nothing but deltas holds the node's contract tables after every block, on
 * every branch.
 */
@Timeout(120)
class RebuildTest {
  @TempDir Path folder;

  /** For each block, the payer and content of every table, row and index entry after it. */
  private final NavigableMap<Long, Map<String, String>> indexed =
      new TreeMap<>(Map.of(0L, Map.of()));

  private final Set<String> kindsSeen = new HashSet<>();
  private int forksSeen;

  @Test
  void everyContractTableFollowsFromTheDeltasAcrossForks() throws Exception {
    try (var ship = new ShipNode(folder)) {
      ShipClient client = ship.connect("").request(1);
      Digest head = Digest.ZERO;
      for (SignedBlock block : Recording.withForks()) {
        ship.node.apply(List.of(block));
        try (ChainReader reader = ship.node.chain().readHead()) {
          if (!reader.view().head().id().equals(head)) {
            head = reader.view().head().id();
            client.through(head).forEach(this::index);
          }
          assertThat(indexed.lastEntry().getValue())
              .as("after block %s", head)
              .isEqualTo(tablesOf(reader.state()));
        }
      }
    }
    assertThat(forksSeen).isEqualTo(2);
    assertThat(kindsSeen).hasSize(2 + SecondaryKind.values().length);
  }

  @Test
  void aLogThatBeginsOnALosingBranchBeginsAgainWithTheWholeState() throws Exception {
    int fork = Recording.DPOS_FORK.after();
    try (var node = new TestNode(folder)) {
      node.start();
      node.apply(Recording.between(2, fork));
      node.apply(Recording.DPOS_FORK.losers());
      StateHistory history = node.history(folder.resolve("late"));
      node.await(history.begin());
      assertThat(history.range(LogKind.DELTAS).begin()).isEqualTo(fork + 3);

      node.apply(Recording.between(fork + 1, fork + 6));
      node.await(history.caughtUp());
      for (long number = fork + 1L; number <= fork + 6; number++) {
        try (RecordedBlock block = history.read(number, false, Set.of(LogKind.DELTAS))) {
          ObjectNode result =
              JsonNodeFactory.instance
                  .objectNode()
                  .put(
                      "deltas",
                      Bytes.wrap(Fixtures.contentOf(block.entries().get(LogKind.DELTAS))).toHex());
          result.putObject("this_block").put("block_num", number);
          index(result);
        }
      }
      try (ChainReader reader = node.chain().readHead()) {
        assertThat(indexed.lastEntry().getValue()).isNotEmpty().isEqualTo(tablesOf(reader.state()));
      }
    }
  }

  private void index(JsonNode result) {
    long blockNum = result.get("this_block").get("block_num").asLong();
    if (indexed.lastKey() >= blockNum) {
      forksSeen++;
      indexed.tailMap(blockNum).clear();
    }
    var tables = new TreeMap<>(indexed.lastEntry().getValue());
    for (ShipJson.Row row : ShipJson.rows(result)) {
      if (row.table().startsWith("contract_")) {
        kindsSeen.add(row.table());
        String key =
            String.join(
                " ",
                row.table(),
                row.text("code"),
                row.text("scope"),
                row.text("table"),
                row.fields().path("primary_key").asString(""));
        if (row.present()) {
          tables.put(
              key,
              row.text("payer")
                  + " "
                  + row.fields()
                      .path(row.fields().has("value") ? "value" : "secondary_key")
                      .asString(""));
        } else {
          assertThat(tables.remove(key)).as("the removed %s", key).isNotNull();
        }
      }
    }
    indexed.put(blockNum, tables);
  }

  private static Map<String, String> tablesOf(StateReader state) {
    var tables = new TreeMap<String, String>();
    for (ContractTableRow table : state.all(Tables.CONTRACT_TABLES)) {
      String place = " " + table.code() + " " + table.scope() + " " + table.table() + " ";
      KeyRange range = KeyRange.prefix(table.rowPrefix());
      tables.put("contract_table" + place, table.payer() + " ");
      for (ContractRow row : state.ascending(Tables.CONTRACT_ROWS, range)) {
        tables.put(
            "contract_row" + place + Long.toUnsignedString(row.primaryKey()),
            row.payer() + " " + row.value().toHex());
      }
      for (SecondaryKind kind : SecondaryKind.values()) {
        for (SecondaryRow row : state.ascending(Tables.secondaryRows(kind), range)) {
          tables.put(
              "contract_index" + kind.suffix() + place + Long.toUnsignedString(row.primaryKey()),
              row.payer() + " " + text(kind, row.secondaryKey()));
        }
      }
    }
    return tables;
  }

  private static String text(SecondaryKind kind, Bytes key) {
    var in = new ByteReader(key);
    return switch (kind) {
      case UINT64 -> Long.toUnsignedString(in.readUint64());
      case UINT128 -> in.readUint128().toString();
      case UINT256 ->
          "%2$016x%1$016x%4$016x%3$016x"
              .formatted(in.readUint64(), in.readUint64(), in.readUint64(), in.readUint64());
      case FLOAT64 -> JsonWriter.format(Double.longBitsToDouble(in.readInt64()));
      case FLOAT128 -> "0x" + key.toHex();
    };
  }
}
