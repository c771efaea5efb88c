package dev.nyala.statehistory.actions;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.TraceSpans;
import dev.nyala.statehistory.search.Postings;
import dev.nyala.statehistory.search.Term;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds blocks to the history and takes them back, with what finds their actions but for search. */
final class ActionWriter {
  /** A block's entry in the log of traces, and where that has what. */
  record InLog(KeptBlock.Logged entry, TraceSpans spans) {}

  private final IndexStore store;
  private final Postings byAccount;

  ActionWriter(IndexStore store) {
    this.store = store;
    byAccount = new Postings(store, ActionTables.BY_ACCOUNT, ActionTables.REVERSIBLE_ACCOUNTS);
  }

  /**
   * Adds the kept actions of the next block that has some.
   *
   * @param block null if the node lacks it
   */
  void add(List<ListedAction> kept, @Nullable SignedBlock block, Optional<InLog> log) {
    CheckpointStore.Batch changes = store.changes();
    TraceSpans spans = log.map(InLog::spans).orElseGet(TraceSpans::new);
    var receipts = new HashMap<Digest, TransactionReceipt>();
    if (block != null) {
      block.transactions().forEach(receipt -> receipts.put(receipt.id(), receipt));
    }
    var page = new ActionPage(changes);
    Digest trxId = null;
    for (ListedAction listed : kept) {
      ActionTrace action = listed.trace();
      Optional<KeptAction.KeptBill> bill = Optional.empty();
      if (!action.trxId().equals(trxId)) {
        trxId = action.trxId();
        bill =
            Optional.ofNullable(receipts.get(trxId)).map(its -> KeptAction.KeptBill.of(its, spans));
        store.put(
            ActionTables.BY_TRANSACTION,
            transactionKey(trxId, action.globalSequence()),
            IndexStore.NO_VALUE);
      }
      page.add(KeptAction.of(action, bill, spans));
      for (Name account : listed.accounts()) {
        byAccount.add(action.globalSequence(), Term.listedFor(account));
      }
    }
    page.flush();
    ActionTrace first = kept.getFirst().trace();
    var stored =
        new KeptBlock(
            first.globalSequence(),
            first.blockTime(),
            first.producerBlockId(),
            Optional.ofNullable(block)
                .map(known -> new KeptBlock.Origin(known.id(), known.header().producer())),
            log.map(InLog::entry));
    changes.put(ActionTables.BLOCKS, Key.of(first.blockNum()), stored.pack());
    if (byAccount.isFull()) {
      flush();
    }
  }

  /** Takes back a block and all after it. */
  void removeFrom(long blockNum) {
    CheckpointStore.Batch changes = store.changes();
    long first = ActionTables.firstSequenceFrom(changes, blockNum);
    if (first == Long.MAX_VALUE) {
      return;
    }
    byAccount.removeFrom(first, ActionTables.firstReversible(changes));
    KeyRange pages = KeyRange.ALL.from(Key.of(first));
    IndexStore.entries(changes, ActionTables.PAGES, pages)
        .flatMap(page -> ActionPage.read(page).stream())
        .forEach(
            action ->
                changes.delete(
                    ActionTables.BY_TRANSACTION,
                    transactionKey(action.trxId(), action.sequence())));
    store.delete(ActionTables.PAGES, pages);
    store.delete(ActionTables.BLOCKS, KeyRange.ALL.from(Key.of(blockNum)));
  }

  /** Call it before each commit. */
  void flush() {
    byAccount.flush(ActionTables.firstReversible(store.changes()));
  }

  private static Key transactionKey(Digest trxId, long globalSequence) {
    return Key.of(trxId.word0(), globalSequence);
  }
}
