package dev.nyala.statehistory.actions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockArchive;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes applied blocks to the action history. Irreversible ones are written once, and never taken
 * back.
 */
final class ActionRecorder implements BlockSink {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final ActionSettings settings;
  private final IndexStore store;
  private final AbiCache checked;
  private final SearchIndexer index;
  private final ActionSharing sharing;
  private final AbiRecorder abis;
  private long lastFinalBlock;

  /** Takes over the store, and goes on from the state of an irreversible block. */
  ActionRecorder(
      ActionSettings settings,
      IndexStore store,
      SharedTraces traces,
      AbiCache checked,
      BlockArchive blocks,
      ChainReader reader) {
    this.settings = settings;
    this.store = store;
    this.checked = checked;
    BlockState start = reader.view().head();
    StateReader state = reader.state();
    abis = new AbiRecorder(store);
    index = new SearchIndexer(store);
    sharing = new ActionSharing(store, traces);
    lastFinalBlock = ActionTables.lastFinalBlock(store.changes());
    requireSameChain(start.id());
    if (store.version() < 2) {
      LOG.info("Gathering the ABIs of the actions in {}, which is done once", settings.folder());
      abis.recover(state);
      abis.beginAt(start.blockNum() + 1);
    }
    store.setVersion(ActionTables.VERSION);
    store.empty(ActionTables.HOLDERS);
    if (lastFinalBlock < start.blockNum()) {
      skipTo(start);
    }
    if (settings.searches()) {
      index.catchUp(blocks, () -> new PastAbis(tables(), state, checked));
    }
    commit();
    StorageException.running(settings.folder(), () -> sharing.migrate(start.blockNum()));
    commit();
  }

  /** Leaves a gap: the node has the state of this block, but not the actions before it. */
  private void skipTo(BlockState start) {
    if (lastFinalBlock > 0) {
      LOG.warn(
          "The action history lacks blocks {} to {}, which this node has not executed with it",
          lastFinalBlock + 1,
          start.blockNum());
    }
    removeFrom(store, index, lastFinalBlock + 1);
    abis.beginAt(start.blockNum() + 1);

    finalized(start);
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsWrites() {
    return true;
  }

  @Override
  public void record(AppliedBlock block, StateReader state) throws IOException {
    long blockNum = block.state().blockNum();
    boolean isRecorded = blockNum <= lastFinalBlock;
    if (isRecorded) {
      requireSameChain(block.state().id());
    }
    WriteLog writes = requireNonNull(block.writes());
    List<ActionTrace> executed =
        block.traces().stream()
            .flatMap(trace -> RecordedTransaction.executedIn(trace).stream())
            .toList();
    List<StoredAction> kept =
        executed.stream()
            .map(action -> new StoredAction(action, settings.filter().accountsOf(action)))
            .filter(action -> !action.accounts().isEmpty())
            .toList();
    // Of a recorded block too: format 1 may have recorded it, without its ABIs.
    abis.recordChanges(blockNum, executed, writes, state);
    abis.recordUses(kept, state);
    if (isRecorded) {
      return;
    }
    removeFrom(store, index, blockNum);
    if (kept.isEmpty()) {
      return;
    }
    add(kept, sharing.spansOf(block.state().id()));
    if (settings.searches()) {
      index.add(
          kept.stream().map(StoredAction::trace),
          block.block(),
          new PastAbis(tables(), state, checked));
      if (index.isFull()) {
        index.flush();
      }
    }
  }

  @Override
  public void finalized(BlockState block) {
    if (block.blockNum() > lastFinalBlock) {
      store.put(
          ActionTables.FINAL_BLOCKS, ActionTables.finalBlockKey(block.id()), IndexStore.NO_VALUE);
      lastFinalBlock = block.blockNum();
    }
  }

  /** Takes back the blocks after this one, irreversible though they were. */
  static void forgetAfter(IndexStore store, long blockNum) {
    removeFrom(store, new SearchIndexer(store), blockNum + 1);
    store.delete(ActionTables.FINAL_BLOCKS, KeyRange.ALL.from(Key.of(blockNum + 1)));
    store.commit();
  }

  private void add(List<StoredAction> kept, ActionSharing.Spans spans) {
    var lastNumbers = new HashMap<Name, Long>();
    StoredAction previous = null;
    for (StoredAction action : kept) {
      long sequence = action.globalSequence();
      store.put(ActionTables.ACTIONS, Key.of(sequence), Bytes.wrap(spans.keep(action).pack()));
      if (previous == null || !ActionTables.isSameTransaction(previous, action)) {
        store.put(
            ActionTables.BY_TRANSACTION, transactionKey(action, sequence), IndexStore.NO_VALUE);
      }
      for (Name account : action.accounts()) {
        long number =
            lastNumbers.compute(
                account, (_, last) -> last == null ? tables().count(account) : last + 1);
        store.put(
            ActionTables.BY_ACCOUNT, Key.of(account.bits(), number, sequence), IndexStore.NO_VALUE);
      }
      previous = action;
    }
  }

  /** Newest first, so that each is the last in the history of all its accounts. */
  private static void removeFrom(IndexStore store, SearchIndexer index, long blockNum) {
    index.removeFrom(blockNum);
    CheckpointStore.Batch changes = store.changes();
    var tables = new ActionTables(changes);
    for (CheckpointStore.Entry last;
        (last = changes.last(ActionTables.ACTIONS, KeyRange.ALL)) != null; ) {
      KeptAction action = KeptAction.read(last.value());
      if (action.blockNum() < blockNum) {
        return;
      }
      long sequence = last.key().word(0);
      changes.delete(ActionTables.ACTIONS, last.key());
      changes.delete(ActionTables.BY_TRANSACTION, transactionKey(action, sequence));
      for (Name account : action.accounts()) {
        changes.delete(
            ActionTables.BY_ACCOUNT, Key.of(account.bits(), tables.count(account) - 1, sequence));
      }
    }
  }

  private void requireSameChain(Digest blockId) {
    if (tables().contradicts(blockId)) {
      throw new StorageException(
          settings.folder(),
          "holds the actions of a chain that differs from this node's at block "
              + blockId.blockNum()
              + ". Restore that chain's blocks, or delete this folder.");
    }
  }

  private static Key transactionKey(KeptAction action, long globalSequence) {
    return Key.of(action.trxId().word0(), globalSequence);
  }

  private ActionTables tables() {
    return new ActionTables(store.changes(), sharing.traces().log());
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
  }

  @Override
  public void commit() {
    index.flush();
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
}
