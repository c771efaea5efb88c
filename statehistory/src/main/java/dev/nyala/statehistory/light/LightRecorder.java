package dev.nyala.statehistory.light;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.DeltaFields;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.DeltaSink;
import dev.nyala.statehistory.format.DeltaWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the index equal to the head's state. It stores no old values: after a fork, it reads what
 * the lost blocks had touched from the new head's state.
 */
final class LightRecorder implements BlockSink {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private static final int MAX_WAITING = 50_000;

  private record Change(Bytes stored, long blockNum) {}

  private final IndexStore store;

  /** Written at a commit, so that a busy balance is written once for many blocks. */
  private final Map<Source, Change> waiting = new HashMap<>();

  private Digest lastFinal;
  private long lastRecorded = Long.MAX_VALUE;

  /** Takes over the store, and goes on from the state of an irreversible block. */
  LightRecorder(IndexStore store, BlockState start, StateReader state) {
    this.store = store;
    byte[] progress = store.changes().get(LightTables.PROGRESS, Key.EMPTY);
    lastFinal = progress == null ? Digest.ZERO : Digest.fromBytes(progress);
    if (lastFinal.blockNum() <= start.blockNum() && !lastFinal.equals(start.id())) {
      build(start, state);
    }
    commit();
  }

  @Override
  public boolean wantsTraces() {
    return false;
  }

  @Override
  public boolean wantsWrites() {
    return true;
  }

  @Override
  public void record(AppliedBlock applied, StateReader state) throws IOException {
    BlockState block = applied.state();
    long blockNum = block.blockNum();
    if (blockNum <= lastFinal.blockNum()) {
      // A restart executes these again. One that cannot be the same is of a chain that began anew.
      if (applied.produced()
          || (blockNum == lastFinal.blockNum() && !block.id().equals(lastFinal))) {
        build(block, state);
      }
      return;
    }
    if (blockNum <= lastRecorded) {
      readAgainFrom(blockNum, state);
    }
    lastRecorded = blockNum;
    DeltaWriter.listChanges(
        requireNonNull(applied.writes()),
        state,
        table ->
            table.equals(DeltaReader.CONTRACT_ROW) || table.equals(DeltaReader.ACCOUNT_METADATA),
        _ -> new Changes(blockNum));
  }

  @Override
  public void finalized(BlockState block) {
    if (block.blockNum() > lastFinal.blockNum()) {
      lastFinal = block.id();
    }
  }

  private void readAgainFrom(long blockNum, StateReader state) {
    flush();
    IndexStore.entries(store.changes(), LightTables.REVERSIBLE, KeyRange.ALL.from(Key.of(blockNum)))
        .forEach(
            entry -> {
              Source source = Source.in(entry.key(), 1);
              store.changes().delete(LightTables.REVERSIBLE, entry.key());
              waiting.put(source, new Change(source.storedIn(state), blockNum));
            });
  }

  private void build(BlockState block, StateReader state) {
    LOG.info("Indexing the state of block {} for the Light API", block.blockNum());
    waiting.clear();
    for (int space = LightTables.PROGRESS; space >= LightTables.SOURCES; space--) {
      store.empty(space);
    }
    StateReader whole = state.uncached();
    for (AccountMetadataRow account : whole.all(Tables.ACCOUNT_METADATA)) {
      gather(Source.codeOf(account.name()), Source.stored(account));
    }
    for (ContractTableRow table : whole.all(Tables.CONTRACT_TABLES)) {
      if (Source.isIndexed(table.code(), table.table())) {
        for (ContractRow row :
            whole.ascending(Tables.CONTRACT_ROWS, KeyRange.prefix(table.rowPrefix()))) {
          var source = new Source(table.scope(), table.table(), table.code(), row.primaryKey());
          gather(source, source.stored(row));
        }
      }
    }
    lastFinal = block.id();
  }

  private void gather(Source source, Bytes stored) {
    waiting.put(source, new Change(stored, 0));
    if (waiting.size() >= MAX_WAITING) {
      flush();
      store.commit();
    }
  }

  private void flush() {
    waiting.forEach(
        (source, change) -> {
          set(source, change.stored());
          if (change.blockNum() > lastFinal.blockNum()) {
            store.put(
                LightTables.REVERSIBLE,
                Key.builder().u64(change.blockNum()).fixed(source.key().toBytes()).build(),
                IndexStore.NO_VALUE);
          }
        });
    waiting.clear();
  }

  private void set(Source source, Bytes stored) {
    CheckpointStore.Batch changes = store.changes();
    byte[] found = changes.get(LightTables.SOURCES, source.key());
    Bytes before = found == null ? Bytes.EMPTY : Bytes.wrap(found);
    if (before.equals(stored)) {
      return;
    }
    List<Key> oldPlaces = orderKeys(source, before);
    List<Key> newPlaces = orderKeys(source, stored);
    oldPlaces.forEach(key -> changes.delete(LightTables.ORDERS, key));
    newPlaces.forEach(key -> store.put(LightTables.ORDERS, key, IndexStore.NO_VALUE));
    putOrDelete(LightTables.SOURCES, source.key(), stored);
    // A balance has one place if it is above zero, and else none.
    if (source.table().equals(Source.BALANCES) && newPlaces.size() != oldPlaces.size()) {
      Key token = Key.of(source.contract().bits(), source.primaryKey());
      long count = LightTables.holderCount(changes, token) + newPlaces.size() - oldPlaces.size();
      putOrDelete(
          LightTables.HOLDER_COUNTS,
          token,
          count == 0 ? Bytes.EMPTY : new ByteWriter().writeInt64(count).toBytes());
    }
  }

  private static List<Key> orderKeys(Source source, Bytes stored) {
    return stored.isEmpty()
        ? List.of()
        : LightTables.orderKeys(source, source.factOf(stored.unsafeArray()));
  }

  private void putOrDelete(int space, Key key, Bytes value) {
    if (value.isEmpty()) {
      store.changes().delete(space, key);
    } else {
      store.put(space, key, value);
    }
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
  }

  @Override
  public void commit() {
    flush();
    store.delete(LightTables.REVERSIBLE, KeyRange.ALL.below(Key.of(lastFinal.blockNum() + 1)));
    store.put(LightTables.PROGRESS, Key.EMPTY, Bytes.wrap(lastFinal.toArray()));
    store.commit();
  }

  @Override
  public void sync() {
    commit();
  }

  @Override
  public void close() {
    store.close();
  }

  /** Picks the sources out of one block's deltas. */
  private final class Changes implements DeltaSink {
    private final long blockNum;
    private boolean isOfAccounts;

    Changes(long blockNum) {
      this.blockNum = blockNum;
    }

    @Override
    public void beginTable(String name, long rowCount) {
      isOfAccounts = name.equals(DeltaReader.ACCOUNT_METADATA);
    }

    @Override
    public void row(DeltaRow delta) {
      ByteReader in = delta.fields();
      if (isOfAccounts) {
        AccountMetadataRow account = DeltaFields.accountMetadata(in);
        add(Source.codeOf(account.name()), Source.stored(account));
        return;
      }
      Name contract = in.readName();
      Name scope = in.readName();
      Name table = in.readName();
      if (Source.isIndexed(contract, table)) {
        ContractRow row = ContractRow.read(0, in);
        var source = new Source(scope, table, contract, row.primaryKey());
        add(source, delta.present() ? source.stored(row) : Bytes.EMPTY);
      }
    }

    private void add(Source source, Bytes stored) {
      waiting.put(source, new Change(stored, blockNum));
      if (waiting.size() >= MAX_WAITING) {
        flush();
      }
    }
  }
}
