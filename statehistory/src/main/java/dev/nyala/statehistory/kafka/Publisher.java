package dev.nyala.statehistory.kafka;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.RecordedBlock;
import dev.nyala.statehistory.ship.RecordedHead;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongFunction;

/**
 * Moves a stream forward over one connection. Its cursor is always that of the records it has sent.
 */
final class Publisher {
  /** A transaction ends with the block that takes it past one of these. */
  private static final int TRANSACTION_BLOCKS = 1_000;

  private static final int TRANSACTION_BYTES = 8 << 20;

  /** Only here is a block, such as one with a whole state, split between transactions. */
  private static final int SPLIT_BYTES = 64 << 20;

  /**
   * The stream waits when it is this far beyond the last irreversible block, which bounds its
   * cursor.
   */
  private static final int MAX_REVERSIBLE_BLOCKS = 4_096;

  private static final int GATHERED_BLOCKS_PER_STEP = 10_000;
  private static final long HELD_ACTION_BYTES = 16 << 20;
  private static final Set<LogKind> LOGS = Set.of(LogKind.TRACES, LogKind.DELTAS);

  private final KafkaSettings settings;
  private final StateHistory history;
  private final Broker broker;
  private final AbiHistory abiHistory;
  private final LongFunction<BlockAbis> abisBefore;
  private final ScratchMemory scratch;
  private StreamCursor cursor;
  private int uncommittedBlocks;
  private long uncommittedBytes;

  Publisher(
      KafkaSettings settings,
      StateHistory history,
      Broker broker,
      StreamCursor cursor,
      AbiHistory abiHistory,
      LongFunction<BlockAbis> abisBefore) {
    if (!cursor.chainId().equals(history.chainId())) {
      throw new StreamException(
          "the topics belong to chain " + cursor.chainId() + ". Use another kafka-topic-prefix.");
    }
    this.settings = settings;
    this.history = history;
    this.broker = broker;
    this.cursor = cursor;
    this.abiHistory = abiHistory;
    this.abisBefore = abisBefore;
    this.scratch = new ScratchMemory(settings.folder(), HELD_ACTION_BYTES);
  }

  /**
   * Does a bounded piece of work. Returns false, with everything committed, if there is none until
   * the chain moves.
   */
  boolean step() throws IOException {
    RecordedHead tip = history.tip();
    if (undoLostBlocks(tip)) {
      return true;
    }
    long blockNum = cursor.isNew() ? firstBlock() : cursor.nextNum();
    if (blockNum > newest(tip)) {
      if (uncommittedBlocks > 0) {
        commit();
      }
      return false;
    }
    if (gatherAbisBefore(blockNum)) {
      publish(blockNum);
    }
    if (uncommittedBlocks >= TRANSACTION_BLOCKS || uncommittedBytes >= TRANSACTION_BYTES) {
      commit();
    }
    return true;
  }

  /**
   * The first block that both logs hold; or the one before, if it is where deltas begin with the
   * whole state.
   */
  private long firstBlock() {
    BlockRange deltas = history.range(LogKind.DELTAS);
    BlockRange traces = history.range(LogKind.TRACES);
    if (deltas.isEmpty() || traces.isEmpty()) {
      return Long.MAX_VALUE;
    }
    return Math.max(
        settings.startBlock(),
        traces.begin() > deltas.begin() + 1 ? traces.begin() : deltas.begin());
  }

  /** A stream begins at an irreversible block, so that there is always one to go back to. */
  private long newest(RecordedHead tip) {
    long irreversible = tip.irreversible().blockNum();
    return settings.followsHead() && !cursor.isNew()
        ? Math.min(tip.head().blockNum(), irreversible + MAX_REVERSIBLE_BLOCKS)
        : irreversible;
  }

  /**
   * Returns whether the chain has left the stream's branch. Blocks beyond its head may yet come.
   */
  private boolean undoLostBlocks(RecordedHead tip) throws IOException {
    boolean diverged = false;
    for (Digest published : cursor.blocks().reversed()) {
      Digest recorded = history.idOf(published.blockNum());
      if (history.tip().forks() != tip.forks()) {
        return true;
      }
      if (published.equals(recorded)) {
        if (diverged) {
          broker.broadcast("undo", BlockRecords.undo(published));
          cursor = cursor.backTo(published);
          commit();
        }
        return diverged;
      }
      diverged |= recorded != null;
    }
    if (diverged) {
      throw new StreamException(
          "the topics hold another block "
              + cursor.blocks().getFirst().blockNum()
              + " than this node. Restore that chain's blocks, or use another kafka-topic-prefix.");
    }
    return false;
  }

  /**
   * Returns whether it is done. There is work only when the stream begins late, or the node's files
   * are new.
   */
  private boolean gatherAbisBefore(long blockNum) throws IOException {
    long first = Math.max(abiHistory.lastBlock() + 1, history.range(LogKind.DELTAS).begin());
    for (long next = first; next < Math.min(blockNum, first + GATHERED_BLOCKS_PER_STEP); next++) {
      try (RecordedBlock block = history.read(next, false, Set.of(LogKind.DELTAS))) {
        if (block == null) {
          return false;
        }
        abiHistory.gather(next, require(block, next, LogKind.DELTAS));
      }
    }
    if (first < blockNum) {
      abiHistory.commit();
    }
    return first >= blockNum;
  }

  private void publish(long blockNum) throws IOException {
    try (RecordedBlock block = history.read(blockNum, true, LOGS)) {
      if (block == null) {
        return;
      }
      LogEntry deltas = require(block, blockNum, LogKind.DELTAS);
      Digest id = deltas.blockId();
      if (!cursor.isNew() && cursor.partial().isEmpty()) {
        require(block, blockNum, LogKind.TRACES);
      }
      // Where the logs begin, the node may not know a block's parent; a fork cannot reach that far.
      if (block.previous() != null && !cursor.leadsTo(id, block.previous())) {
        return;
      }
      abiHistory.gather(blockNum, deltas);
      long irreversible = block.tip().irreversible().blockNum();
      new BlockRecords(block, abisBefore.apply(blockNum), scratch)
          .writeTo(new Sender(id, irreversible));
      cursor = cursor.at(id, OptionalLong.empty(), irreversible);
      uncommittedBlocks++;
    }
  }

  @CanIgnoreReturnValue
  private static LogEntry require(RecordedBlock block, long blockNum, LogKind kind) {
    LogEntry entry = block.entries().get(kind);
    if (entry == null) {
      throw new StreamException(
          "block %d is next, but %s does not hold it. Restore that part of the log, or begin anew with another kafka-topic-prefix."
              .formatted(blockNum, kind.fileName()));
    }
    return entry;
  }

  /** The ABIs go first: blocks that they have too many are replaced when those are published. */
  private void commit() {
    abiHistory.commit();
    broker.commit(cursor);
    uncommittedBlocks = 0;
    uncommittedBytes = 0;
  }

  /** Sends one block's records, without those that an earlier transaction holds. */
  private final class Sender implements BlockRecords.Target {
    private final Digest id;
    private final long irreversibleNum;
    private final long alreadyPublished = cursor.partial().orElse(0);
    private long seen;

    Sender(Digest id, long irreversibleNum) {
      this.id = id;
      this.irreversibleNum = irreversibleNum;
    }

    @Override
    public void accept(Topic topic, String key, JsonContent value) {
      if (uncommittedBytes >= SPLIT_BYTES) {
        cursor = cursor.at(id, OptionalLong.of(seen), irreversibleNum);
        commit();
      }
      if (seen++ >= alreadyPublished) {
        Bytes json = new JsonWriter().value(value).toBytes();
        broker.send(topic, key, json);
        uncommittedBytes += json.size();
      }
    }
  }
}
