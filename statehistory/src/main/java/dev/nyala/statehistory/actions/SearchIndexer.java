package dev.nyala.statehistory.actions;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.search.Postings;
import java.util.stream.Stream;

/** Keeps the index for search, in the action history's own store and commits. */
final class SearchIndexer {
  private final IndexStore store;
  private final Postings postings;

  SearchIndexer(IndexStore store) {
    this.store = store;
    postings = new Postings(store, ActionTables.POSTINGS, ActionTables.REVERSIBLE_TERMS);
  }

  /**
   * The first action that is not indexed, as after a run with search off; else the greatest long.
   */
  long firstMissing() {
    return ActionTables.firstSequenceFrom(store.changes(), nextBlock());
  }

  /** Indexes the next block's kept actions, of which there are some. */
  void add(long blockNum, Stream<ActionTrace> actions, PastAbis abis) {
    var terms = new ActionTerms(abis);
    ActionGroup.of(actions)
        .forEach(group -> terms.forEach(group, term -> postings.add(group.sequence(), term)));
    setNextBlock(blockNum + 1);
  }

  boolean isFull() {
    return postings.isFull();
  }

  /** Call it before each commit. */
  void flush() {
    postings.flush(ActionTables.firstReversible(store.changes()));
  }

  /** Takes back a block and all after it, while the history still has them. */
  void removeFrom(long blockNum) {
    if (blockNum < nextBlock()) {
      CheckpointStore.Batch changes = store.changes();
      long first = ActionTables.firstSequenceFrom(changes, blockNum);
      if (first != Long.MAX_VALUE) {
        postings.removeFrom(first, ActionTables.firstReversible(changes));
      }
      setNextBlock(blockNum);
    }
  }

  private long nextBlock() {
    byte[] stored = store.changes().get(ActionTables.SEARCH_PROGRESS, Key.EMPTY);
    return stored == null ? 0 : new ByteReader(stored).readInt64();
  }

  private void setNextBlock(long blockNum) {
    store.put(
        ActionTables.SEARCH_PROGRESS, Key.EMPTY, new ByteWriter().writeInt64(blockNum).toBytes());
  }
}
