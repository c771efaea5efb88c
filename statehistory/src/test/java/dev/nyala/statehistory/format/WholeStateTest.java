package dev.nyala.statehistory.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.genesis.Genesis;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A reader of the whole state goes straight through each table, as any step back may be a seek. */
class WholeStateTest {
  private static final int ACCOUNTS = 1_000;
  private static final int LARGE_ROWS = 40;
  private static final Genesis GENESIS = Genesis.defaults();
  private static final BlockState BLOCK = BlockState.genesis(GENESIS);

  private final WatchedStore store = new WatchedStore();
  private final Database database = Database.open(Tables.SCHEMA, store, Runnable::run);

  WholeStateTest() {
    ChainStart.fromGenesis(database, GENESIS);
    StateLayer state = database.newLayer(database.checkpointRoot());
    new Random(1).longs(ACCOUNTS).forEach(bits -> addAccount(state, new Name(bits)));
    for (int key = 1; key <= LARGE_ROWS; key++) {
      Bytes value = Bytes.wrap(new byte[64 << 10]);
      state.insert(Tables.CONTRACT_ROWS, new ContractRow(7, key, SystemNames.EOSIO, value));
    }
    database.checkpoint(state.seal(), new byte[0]).join();
    store.stepsBack = 0;
  }

  @Test
  void aSnapshotSeldomStepsBackAndLoadsAgain(@TempDir Path folder) {
    Path file = folder.resolve("snapshot.bin");
    try (StateView state = database.view(database.checkpointRoot());
        Database copy = Database.inMemory(Tables.SCHEMA)) {
      SnapshotWriter.write(state, BLOCK, file, () -> false);
      assertThat(store.stepsBack).isLessThan(ACCOUNTS / 20);
      try (var input = SnapshotInput.open(file)) {
        ChainStart.fromSnapshot(copy, input);
      }
      try (StateView loaded = copy.view(copy.checkpointRoot())) {
        assertThat(loaded.rowCount(Tables.CONTRACT_ROWS)).isEqualTo(ACCOUNTS + LARGE_ROWS);
        assertThat(IntegrityHash.of(loaded, BLOCK)).isEqualTo(IntegrityHash.of(state, BLOCK));
      }
    }
  }

  @Test
  void theFirstDeltasSeldomStepBack() throws IOException {
    try (StateView state = database.view(database.checkpointRoot())) {
      DeltaWriter.writeState(state, OutputStream.nullOutputStream());
    }
    assertThat(store.stepsBack).isLessThan(ACCOUNTS / 20);
  }

  @Test
  void theFirstDeltasListAnAccountsRowsInTheOrderOfItsCreation() throws IOException {
    var packed = new ByteArrayOutputStream();
    try (StateView state = database.view(database.checkpointRoot())) {
      DeltaWriter.writeState(state, packed);
    }
    var rows = new HashMap<String, List<Bytes>>();
    var in = new ByteReader(packed.toByteArray());
    for (long tables = in.readVarUint32(); tables > 0; tables--) {
      in.readVariantIndex(1);
      rows.put(in.readString(), in.readList(WholeStateTest::readRow));
    }
    List<Name> created = new Random(1).longs(ACCOUNTS).mapToObj(Name::new).toList();
    for (String table :
        List.of("account", "account_metadata", "resource_limits", "resource_usage")) {
      assertThat(rows.get(table))
          .as(table)
          .map(row -> new ByteReader(row.slice(1, 1 + Long.BYTES)).readName())
          .endsWith(created.toArray(Name[]::new));
    }
  }

  private static Bytes readRow(ByteReader in) {
    in.readBool();
    return in.readBytes();
  }

  private static void addAccount(StateLayer state, Name name) {
    long id = state.nextId(Tables.ACCOUNTS);
    state.insert(Tables.ACCOUNTS, new AccountRow(id, name, new BlockTimestamp(0), Bytes.EMPTY));
    state.insert(Tables.ACCOUNT_METADATA, AccountMetadataRow.ofNewAccount(name));
    Authority authority = Authority.of(GENESIS.initialKey());
    Permissions.create(
        state, name, /* name= */ SystemNames.OWNER, Name.EMPTY, authority, TimePoint.EPOCH);
    ResourceLimits.createAccount(state, name);
    long table = state.nextId(Tables.CONTRACT_TABLES);
    state.insert(Tables.CONTRACT_TABLES, new ContractTableRow(table, name, name, name, name, 1));
    state.insert(Tables.CONTRACT_ROWS, new ContractRow(table, 0, name, Bytes.EMPTY));
  }

  /** Counts the reads of a key below the last that was read in its space. */
  private static final class WatchedStore implements CheckpointStore {
    private final MemoryStore store = new MemoryStore();
    private final Map<Integer, Key> positions = new HashMap<>();
    int stepsBack;

    @Override
    public Snapshot snapshot() {
      Snapshot snapshot = store.snapshot();
      return new Snapshot() {
        @Override
        public byte @Nullable [] get(int space, Key key) {
          moveTo(space, key);
          return snapshot.get(space, key);
        }

        @Override
        public @Nullable Entry first(int space, KeyRange range) {
          moveTo(space, range.start());
          return snapshot.first(space, range);
        }

        @Override
        public @Nullable Entry last(int space, KeyRange range) {
          stepsBack++;
          return snapshot.last(space, range);
        }

        @Override
        public void close() {}
      };
    }

    @Override
    public void openSpaces(List<String> names) {
      store.openSpaces(names);
    }

    @Override
    public Batch begin() {
      return store.begin();
    }

    @Override
    public long size() {
      return store.size();
    }

    @Override
    public void close() {}

    private void moveTo(int space, Key key) {
      Key previous = positions.put(space, key);
      stepsBack += previous != null && key.compareTo(previous) < 0 ? 1 : 0;
    }
  }
}
