package dev.nyala.statehistory.actions;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.control.BlockArchive;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.search.Postings;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the index for search, in the action history's own store and commits. */
final class SearchIndexer {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final IndexStore store;
  private final Postings postings;

  SearchIndexer(IndexStore store) {
    this.store = store;
    postings = new Postings(store, ActionTables.POSTINGS, ActionTables.REVERSIBLE_TERMS);
  }

  /**
   * Indexes the actions that were kept while search was off.
   *
   * @param abis gives those that are good until the next commit
   */
  void catchUp(BlockArchive blocks, Supplier<PastAbis> abis) {
    CheckpointStore.Entry last = store.changes().last(ActionTables.BLOCKS, KeyRange.ALL);
    long next = last == null ? 0 : IndexedBlock.read(last.value()).lastSequence() + 1;
    if (store.changes().firstKey(ActionTables.ACTIONS, KeyRange.ALL.from(Key.of(next))) != null) {
      LOG.info("Indexing the action history for search, from action {} on", next);
    }
    while (true) {
      PastAbis known = abis.get();
      ActionTrace first = known.tables().actionsFrom(next).findFirst().orElse(null);
      if (first == null) {
        return;
      }
      Stream<ActionTrace> ofBlock =
          known
              .tables()
              .actionsFrom(next)
              .takeWhile(action -> action.blockNum() == first.blockNum());
      SignedBlock block = blocks.byNumber(first.blockNum());
      // A reversible block may have lost a fork since, and is then recorded anew.
      boolean isSame = block != null && block.timestamp().equals(first.blockTime());
      next = add(ofBlock, isSame ? block : null, known) + 1;
      if (postings.isFull()) {
        flush();
        store.commit();
      }
    }
  }

  /**
   * Indexes a block's kept actions, of which there are some, and returns the last one's number.
   *
   * @param block null if the node lacks it
   */
  @CanIgnoreReturnValue
  long add(Stream<ActionTrace> actions, @Nullable SignedBlock block, PastAbis abis) {
    var bills = new HashMap<Digest, Bill>();
    if (block != null) {
      block.transactions().forEach(receipt -> bills.put(receipt.id(), Bill.of(receipt)));
    }
    var terms = new ActionTerms(abis);
    Iterator<ActionGroup> groups = ActionGroup.of(actions).iterator();
    ActionGroup first = groups.next();
    ActionGroup last = first;
    add(first, terms, bills);
    while (groups.hasNext()) {
      last = groups.next();
      add(last, terms, bills);
    }
    var indexed =
        new IndexedBlock(
            first.sequence(),
            last.receipts().getLast().globalSequence(),
            first.first().blockTime(),
            Optional.ofNullable(block)
                .map(known -> new IndexedBlock.Origin(known.id(), known.header().producer())));
    store.put(ActionTables.BLOCKS, Key.of(first.first().blockNum()), Bytes.wrap(indexed.pack()));
    return indexed.lastSequence();
  }

  private void add(ActionGroup group, ActionTerms terms, Map<Digest, Bill> bills) {
    postings.add(group.sequence(), terms.of(group));
    Bill bill = bills.remove(group.first().trxId());
    if (bill != null) {
      store.put(ActionTables.BILLS, Key.of(group.sequence()), Bytes.wrap(bill.pack()));
    }
  }

  boolean isFull() {
    return postings.isFull();
  }

  /** Call it before each commit. */
  void flush() {
    postings.flush(firstSequenceFrom(ActionTables.lastFinalBlock(store.changes()) + 1));
  }

  /** Takes back a block and all after it. */
  void removeFrom(long blockNum) {
    long first = firstSequenceFrom(blockNum);
    if (first == Long.MAX_VALUE) {
      return;
    }
    flush();
    if (blockNum > ActionTables.lastFinalBlock(store.changes())) {
      postings.removeReversible(first);
    } else {
      postings.removeIrreversible(first);
    }
    store.delete(ActionTables.BILLS, KeyRange.ALL.from(Key.of(first)));
    store.delete(ActionTables.BLOCKS, KeyRange.ALL.from(Key.of(blockNum)));
  }

  private long firstSequenceFrom(long blockNum) {
    return ActionTables.firstSequenceFrom(store.changes(), blockNum);
  }
}
