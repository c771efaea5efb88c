package dev.nyala.benchmarks.chains;

import static dev.nyala.protocol.SystemNames.ACTIVE;
import static dev.nyala.protocol.SystemNames.OWNER;
import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.RowSink;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.PermissionUsageRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
   * and its own. The first {@code accounts} holders also get the rows of an account.
   */
  public static Path snapshot(Path work, Contracts contracts, long rows, long accounts)
      throws IOException {
    Path file = work.resolve("rows-" + rows + "-" + accounts + ".bin");
    if (!Files.exists(file)) {
      Path scratch = work.resolve("rows");
      Path small = scratch.resolve("small.bin");
      try (var chain = new ChainMaker(scratch)) {
        var boot = new Boot(chain, contracts);
        boot.start(1);
        boot.addUsers(Workload.USERS);
        chain.writeSnapshot(small);
      }
      enlarge(small, rows / 2, accounts, file);
      DurableFiles.deleteTree(scratch);
    }
    return file;
  }

  /** A key that nobody can sign for. Those of neighbouring numbers are far apart. */
  public static PublicKey key(long number) {
    Digest x = new ByteWriter().writeInt64(number).digest();
    return new PublicKey.K1(new ByteWriter().writeUint8(2).writeDigest(x).toBytes());
  }

  /** Fills a state folder with a new chain, and with nothing but the permissions of accounts. */
  public static void storePermissions(Path folder, long accounts) {
    try (Database genesis = Database.inMemory(Tables.SCHEMA);
        Database database = Database.open(Tables.SCHEMA, LmdbStore.open(folder), Runnable::run);
        BulkLoad load = database.bulkLoad()) {
      ChainStart.fromGenesis(genesis, Genesis.defaults());
      try (StateView state = genesis.view(genesis.checkpointRoot())) {
        Tables.SCHEMA.tables().forEach(table -> copy(state, table, load));
      }
      LongStream.range(0, accounts).forEach(number -> addPermissions(load, number));
      var _ = load.commit(requireNonNull(genesis.checkpointMetadata()));
    }
  }

  private static <R> void copy(StateView from, Table<R> table, BulkLoad to) {
    from.all(table).forEach(row -> to.insert(table, row));
  }

  private static void enlarge(Path small, long balances, long accounts, Path large) {
    var store = LmdbStore.openTemporary(small.resolveSibling("state"));
    try (Database database = Database.open(Tables.SCHEMA, store, Runnable::run);
        var input = SnapshotInput.open(small);
        BulkLoad load = database.bulkLoad()) {
      BlockState block = SnapshotReader.load(input, RowSink.into(load, () -> {})).block();
      LongStream.range(0, balances).forEach(number -> addBalance(load, scope(number)));
      LongStream.range(0, accounts).forEach(number -> addAccount(load, number));
      try (StateView state = database.view(load.commit(new byte[0]))) {
        SnapshotWriter.write(state, block, large, () -> false);
      }
    }
  }

  private static void addAccount(BulkLoad state, long number) {
    Name name = scope(number);
    long id = state.nextId(Tables.ACCOUNTS);
    state.insert(Tables.ACCOUNTS, new AccountRow(id, name, new BlockTimestamp(0), Bytes.EMPTY));
    state.insert(Tables.ACCOUNT_METADATA, AccountMetadataRow.ofNewAccount(name));
    state.insert(
        Tables.RESOURCE_LIMITS,
        ResourceLimitsRow.unlimited(state.nextId(Tables.RESOURCE_LIMITS), name));
    state.insert(Tables.RESOURCE_USAGE, ResourceUsageRow.unused(name));
    addPermissions(state, number);
    for (Name permission : List.of(OWNER, ACTIVE)) {
      state.insert(
          Tables.PERMISSION_USAGE, new PermissionUsageRow(name, permission, TimePoint.EPOCH));
    }
  }

  private static void addPermissions(BulkLoad state, long number) {
    addPermission(state, scope(number), OWNER, Name.EMPTY, key(2 * number));
    addPermission(state, scope(number), ACTIVE, OWNER, key(2 * number + 1));
  }

  private static void addPermission(
      BulkLoad state, Name account, Name name, Name parent, PublicKey key) {
    long id = state.nextId(Tables.PERMISSIONS);
    state.insert(
        Tables.PERMISSIONS,
        new PermissionRow(id, parent, account, name, TimePoint.EPOCH, Authority.of(key)));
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
