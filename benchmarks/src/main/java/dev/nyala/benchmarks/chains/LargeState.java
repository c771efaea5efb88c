package dev.nyala.benchmarks.chains;

import dev.nyala.blocklog.io.DurableFiles;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.snapshot.RowSink;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;

/** A snapshot of the live chain, with a token balance for each of millions of scopes. */
public final class LargeState {
  private static final Name TOKEN = Name.of("eosio.token");
  private static final Asset BALANCE = new Asset(10_000, Symbol.of("4,SYS"));
  private static final long SCATTER = 2_654_435_761L;

  private LargeState() {}

  /** Holders come in no order of their names, as on a real chain. */
  public static Name scope(long number) {
    return Workload.numbered("hold", number * SCATTER % (1L << 32));
  }

  /**
   * Makes it under the folder, unless an earlier run has. A balance takes two rows: its table's,
   * and its own.
   */
  public static Path snapshot(Path work, Contracts contracts, long rows) throws IOException {
    Path file = work.resolve("rows-" + rows + ".bin");
    if (!Files.exists(file)) {
      Path scratch = work.resolve("rows");
      Path small = scratch.resolve("small.bin");
      try (var chain = new ChainMaker(scratch)) {
        var boot = new Boot(chain, contracts);
        boot.start(1);
        boot.addUsers(Workload.USERS);
        chain.writeSnapshot(small);
      }
      enlarge(small, rows / 2, file);
      DurableFiles.deleteTree(scratch);
    }
    return file;
  }

  private static void enlarge(Path small, long balances, Path large) {
    var store = LmdbStore.openTemporary(small.resolveSibling("state"));
    try (Database database = Database.open(Tables.SCHEMA, store, Runnable::run);
        var input = SnapshotInput.open(small);
        BulkLoad load = database.bulkLoad()) {
      BlockState block = SnapshotReader.load(input, RowSink.into(load)).block();
      LongStream.range(0, balances).forEach(number -> addBalance(load, scope(number)));
      try (StateView state = database.view(load.commit(new byte[0]))) {
        SnapshotWriter.write(state, block, large, () -> false);
      }
    }
  }

  private static void addBalance(BulkLoad state, Name scope) {
    long tableId = state.nextId(Tables.CONTRACT_TABLES);
    state.insert(
        Tables.CONTRACT_TABLES,
        new ContractTableRow(tableId, TOKEN, scope, Name.of("accounts"), TOKEN, 1));
    state.insert(
        Tables.CONTRACT_ROWS,
        new ContractRow(
            tableId,
            BALANCE.symbol().code().bits(),
            TOKEN,
            new ByteWriter().writeAsset(BALANCE).toBytes()));
  }
}
