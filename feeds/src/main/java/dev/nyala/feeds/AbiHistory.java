package dev.nyala.feeds;

import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Each account's ABI as it was after any block, gathered from the log of deltas. It can always be
 * gathered again. For one thread.
 */
final class AbiHistory implements AutoCloseable {
  private static final int VERSION = 1;

  /** An account and a block, to the ABI that the account had from then on. */
  private static final int BY_ACCOUNT = 1;

  /** The same pairs the other way round, to take blocks back. */
  private static final int BY_BLOCK = 2;

  /** The number of the last block that was gathered, as its only key. */
  private static final int PROGRESS = 3;

  private final IndexStore store;

  AbiHistory(Path folder, Digest chainId) {
    store = IndexStore.open(folder, VERSION, chainId, "by_account", "by_block", "progress");
  }

  /** 0 if there is none. */
  long lastBlock() {
    CheckpointStore.Entry progress = store.changes().first(PROGRESS, KeyRange.ALL);
    return progress == null ? 0 : progress.key().word(0);
  }

  /** Drops the ABIs of this block and of all after it. */
  void forgetFrom(long blockNum) {
    CheckpointStore.Batch changes = store.changes();
    IndexStore.entries(changes, BY_BLOCK, KeyRange.ALL.from(Key.of(blockNum)))
        .map(CheckpointStore.Entry::key)
        .forEach(
            key -> {
              changes.delete(BY_BLOCK, key);
              changes.delete(BY_ACCOUNT, Key.of(key.word(1), key.word(0)));
            });
  }

  /** Takes a block's deltas, in place of any block of its number and all after it. */
  void gather(long blockNum, LogEntry deltas) throws IOException {
    forgetFrom(blockNum);
    try (var in = new DeltaReader(deltas.open())) {
      // Accounts come first, if any changed.
      boolean hasAccounts = DeltaReader.ACCOUNT.equals(in.nextTable());
      for (DeltaRow row; hasAccounts && (row = in.nextRow()) != null; ) {
        AccountRow account = AccountRow.read(0, row.fields());
        store.put(BY_ACCOUNT, Key.of(account.name().bits(), blockNum), account.abi());
        store.put(BY_BLOCK, Key.of(blockNum, account.name().bits()), IndexStore.NO_VALUE);
      }
    }
    store.changes().delete(PROGRESS, Key.of(lastBlock()));
    store.put(PROGRESS, Key.of(blockNum), IndexStore.NO_VALUE);
  }

  /** Null if the log does not tell: it has been pruned, or the account is newer. */
  @Nullable Bytes after(long blockNum, Name account) {
    CheckpointStore.Entry entry =
        store
            .changes()
            .last(
                BY_ACCOUNT,
                KeyRange.prefix(Key.of(account.bits())).through(Key.of(account.bits(), blockNum)));
    return entry == null ? null : Bytes.wrap(entry.value());
  }

  void commit() {
    store.commit();
  }

  @Override
  public void close() {
    store.close();
  }
}
