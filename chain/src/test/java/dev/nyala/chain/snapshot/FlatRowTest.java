package dev.nyala.chain.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.EntryCursor;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

class FlatRowTest {
  private static final int ROWS = 50;
  private static final List<FlatTable> TABLES =
      List.of(
          FlatTable.ACCOUNTS,
          FlatTable.ACCOUNT_METADATA,
          FlatTable.CONTRACT_TABLES,
          FlatTable.CONTRACT_ROWS,
          FlatTable.RESOURCE_LIMITS,
          FlatTable.RESOURCE_USAGE);

  @Test
  void bytesFillEveryIndexAsTheDecodedRowsDo() {
    assertThat(stateOfRandomRows(FlatRow::storeIn))
        .hasSizeGreaterThan(TABLES.size() * ROWS)
        .isEqualTo(stateOfRandomRows((row, load) -> row.decodeInto(RowSink.into(load))));
  }

  private static List<String> stateOfRandomRows(BiConsumer<FlatRow, BulkLoad> insert) {
    var random = new Random(1);
    var row = new FlatRow();
    try (Database database = Database.inMemory(Tables.SCHEMA);
        BulkLoad load = database.bulkLoad()) {
      for (FlatTable table : TABLES) {
        for (int i = 0; i < ROWS; i++) {
          var in = new ByteReader(randomRow(table, random));
          insert.accept(row.begin(table, load.nextId(table.table())).apply(in), load);
          assertThat(in.hasRemaining()).isFalse();
        }
      }
      try (StateView state = database.view(load.commit(new byte[0]))) {
        return entriesOf(state);
      }
    }
  }

  /** Some lengths are not in their shortest form, which nodeos reads and never writes. */
  private static byte[] randomRow(FlatTable table, Random random) {
    var out = new ByteWriter().writeRaw(bytes(table.fixedBytes(), random));
    if (table.payloadSize() != null) {
      int size = random.nextInt(300);
      out.writeUint8(size | 0x80).writeUint8(size >> 7).writeRaw(bytes(size, random));
    }
    return out.toArray();
  }

  private static byte[] bytes(int size, Random random) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }

  private static List<String> entriesOf(StateView state) {
    var entries = new ArrayList<String>();
    for (Index<?> index : Tables.SCHEMA.indices()) {
      for (EntryCursor entry = state.stored(index, KeyRange.ALL); entry.next(); ) {
        entries.add(index + " " + entry.key() + " " + HexFormat.of().formatHex(entry.value()));
      }
    }
    return entries;
  }
}
