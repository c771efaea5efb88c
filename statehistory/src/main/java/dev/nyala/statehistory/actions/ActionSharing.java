package dev.nyala.statehistory.actions;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Leaves actions' traces to the state-history log: those of new blocks, and once those kept before.
 */
record ActionSharing(IndexStore store, SharedTraces traces) {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private static final int BYTES_PER_COMMIT = 8 << 20;

  /** Stands for the first whole action when none is left to look at. */
  private static final long NONE = Long.MAX_VALUE;

  /** Where the log has the actions of a block; nowhere if it does not have that block. */
  record Spans(Digest blockId, Map<Long, LogEntry.Span> bySequence) {
    static final Spans NONE = new Spans(Digest.ZERO, Map.of());

    KeptAction keep(StoredAction action) {
      return SharedAction.orWhole(action, blockId, bySequence);
    }
  }

  /** For a block that has just been applied. */
  Spans spansOf(Digest blockId) throws IOException {
    if (!traces.takes(blockId.blockNum())) {
      return Spans.NONE;
    }
    traces.await(blockId);
    return spansOf(blockId.blockNum(), blockId::equals);
  }

  private Spans spansOf(long blockNum, Predicate<Digest> isWanted) throws IOException {
    try (LogEntry entry = traces.log().entry(blockNum)) {
      return entry == null || !isWanted.test(entry.blockId())
          ? Spans.NONE
          : new Spans(entry.blockId(), SharedTraces.spansIn(entry));
    }
  }

  /**
   * Replaces the whole actions of irreversible blocks that the log has too. If it is interrupted,
   * the next start goes on.
   */
  void migrate(long lastBlock) throws IOException {
    byte[] progress = store.changes().get(ActionTables.SHARING, Key.EMPTY);
    long next = progress == null ? 0 : new ByteReader(progress).readInt64();
    if (!traces.takesNew()) {
      if (next == NONE) {
        Key last = store.changes().lastKey(ActionTables.ACTIONS, KeyRange.ALL);
        noteProgress(last == null ? 0 : last.word(0));
      }
      return;
    }
    List<CheckpointStore.Entry> batch = batchFrom(next);
    if (!batch.isEmpty()) {
      LOG.info(
          "Leaving the traces of the action history to the state-history log, which is done once");
    }
    while (!batch.isEmpty()) {
      replace(batch, lastBlock);
      next = batch.getLast().key().word(0) + 1;
      noteProgress(next);
      store.commit();
      batch = batchFrom(next);
    }
    noteProgress(NONE);
  }

  private List<CheckpointStore.Entry> batchFrom(long globalSequence) {
    var batch = new ArrayList<CheckpointStore.Entry>();
    var rest =
        IndexStore.entries(
                store.changes(), ActionTables.ACTIONS, KeyRange.ALL.from(Key.of(globalSequence)))
            .iterator();
    for (long bytes = 0;
        bytes < BYTES_PER_COMMIT && rest.hasNext();
        bytes += batch.getLast().value().length) {
      batch.add(rest.next());
    }
    return batch;
  }

  /** All go before any comes back, since LMDB frees a page only when its entries are deleted. */
  private void replace(List<CheckpointStore.Entry> batch, long lastBlock) throws IOException {
    batch.forEach(entry -> store.changes().delete(ActionTables.ACTIONS, entry.key()));
    long blockNum = 0;
    Spans spans = Spans.NONE;
    for (CheckpointStore.Entry entry : batch) {
      KeptAction kept = KeptAction.read(entry.value());
      if (kept instanceof StoredAction whole && whole.blockNum() <= lastBlock) {
        if (whole.blockNum() != blockNum) {
          blockNum = whole.blockNum();
          spans = spansOf(blockNum, id -> !new ActionTables(store.changes()).contradicts(id));
        }
        kept = spans.keep(whole);
      }
      store.put(ActionTables.ACTIONS, entry.key(), Bytes.wrap(kept.pack()));
    }
  }

  private void noteProgress(long globalSequence) {
    store.put(
        ActionTables.SHARING, Key.EMPTY, new ByteWriter().writeInt64(globalSequence).toBytes());
  }
}
