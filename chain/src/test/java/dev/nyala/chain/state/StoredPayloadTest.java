package dev.nyala.chain.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** With no budget of heap, a row goes to scratch memory when written and is read in place. */
class StoredPayloadTest {
  private static final Bytes LARGE = Bytes.ofUtf8("payload ".repeat(100));
  private static final Name ALICE = new Name(-2);
  private static final Name BOB = new Name(-3);

  @Test
  void aContractsRow() {
    check(Tables.CONTRACT_ROWS, new ContractRow(1, 2, ALICE, LARGE), ContractRow::value);
  }

  @Test
  void anAbi() {
    check(Tables.ACCOUNTS, new AccountRow(0, ALICE, new BlockTimestamp(9), LARGE), AccountRow::abi);
  }

  @Test
  void aValueBetweenItsKeyAndItsPayer() {
    Bytes key = Bytes.ofUtf8("key".repeat(50));
    check(Tables.KEY_VALUES, new KeyValueRow(ALICE, key, LARGE, BOB), KeyValueRow::value);
  }

  @Test
  void aDeferredTransaction() {
    var time = new TimePoint(5);
    var row =
        new GeneratedTransactionRow(
            0, Digest.of(LARGE), ALICE, new UInt128(1, 2), BOB, time, time, time, LARGE);
    check(Tables.GENERATED_TRANSACTIONS, row, GeneratedTransactionRow::packedTrx);
  }

  private static <R> void check(Table<R> table, R row, Function<R, Bytes> payload) {
    var limits = new Database.Limits(1 << 20, 0, 0);
    try (var database = Database.open(Tables.SCHEMA, new MemoryStore(), Runnable::run, limits)) {
      StateLayer writing = database.newLayer(database.checkpointRoot());
      writing.insert(table, row);
      R written = writing.require(table, table.keyOf(row));
      assertThat(written).isEqualTo(row);
      assertThat(payload.apply(written).segment().isMapped()).isTrue();
      database.checkpoint(writing.seal(), new byte[0]).join();

      try (StateLayer reading = database.newLayer(database.checkpointRoot())) {
        R read = reading.require(table, table.keyOf(row));
        assertThat(read).isEqualTo(row);
        assertThat(payload.apply(read).isArray()).isFalse();
      }
    }
  }
}
