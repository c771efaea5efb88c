package dev.nyala.statehistory.trace;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Block traces, and an index from the start of a transaction's id to the blocks that may hold it.
 * The index only names candidates, so a fork needs no cleaning up.
 */
final class TraceStore implements BlockSink {
  /** The first word of an id, then a block number. */
  private static final int BY_ID = 1;

  /** The same pairs the other way round, to find those of deleted slices. */
  private static final int BY_BLOCK = 2;

  /** Spreads the work for a deleted slice; a block holds fewer transactions than this. */
  private static final int MAX_FORGOTTEN_PER_BLOCK = 16_384;

  private final OptionalLong retainedBlocks;
  private final IndexStore index;
  private final TraceLogs logs;
  private final NodeosSlices slices;
  private volatile long head;
  private volatile long irreversible;

  TraceStore(TraceSettings settings, Digest chainId, long startBlock) throws IOException {
    Path folder = settings.folder();
    retainedBlocks = settings.retainedBlocks();
    head = startBlock;
    irreversible = startBlock;
    slices = new NodeosSlices(folder);
    index =
        IndexStore.open(
            TraceSettings.indexIn(folder), BlockTrace.VERSION, chainId, "by_id", "by_block");
    try {
      logs = new TraceLogs(settings);
    } catch (IOException | RuntimeException failure) {
      index.close();
      throw failure;
    }
  }

  /** From our own logs or, for a block that they lack, from nodeos's slices. */
  @Nullable FoundBlock block(long blockNum, Predicate<Digest> isWanted) throws IOException {
    if (blockNum > head) {
      return null;
    }
    // Asked first: a block that is read afterwards cannot be one that then loses a fork.
    boolean isIrreversible = blockNum <= irreversible;
    try (LogEntry entry = logs.entry(blockNum)) {
      return entry == null
          ? slices.block(blockNum, isWanted)
          : new FoundBlock(BlockTrace.read(entry, isWanted), isIrreversible);
    }
  }

  /** The blocks that may hold a transaction, newest first. */
  Stream<Long> candidates(Digest id) {
    return Stream.concat(indexed(id).stream(), slices.candidates(id));
  }

  private List<Long> indexed(Digest id) {
    try (CheckpointStore.Snapshot view = index.snapshot()) {
      return IndexStore.entries(view, BY_ID, KeyRange.prefix(Key.of(id.word0())))
          .map(entry -> entry.key().word(1))
          .toList()
          .reversed();
    }
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsWrites() {
    return false;
  }

  @Override
  public void record(AppliedBlock applied, StateReader state) throws IOException {
    SignedBlock block = applied.block();
    logs.append(block, out -> BlockTrace.write(applied, out));
    for (TransactionReceipt receipt : block.transactions()) {
      if (RecordedTransaction.tookEffect(receipt.status())) {
        index.put(BY_ID, Key.of(receipt.id().word0(), block.blockNum()), IndexStore.NO_VALUE);
        index.put(BY_BLOCK, Key.of(block.blockNum(), receipt.id().word0()), IndexStore.NO_VALUE);
      }
    }
    head = block.blockNum();
  }

  @Override
  public void undo(List<BlockState> blocks) throws IOException {
    logs.undo(blocks);
  }

  @Override
  public void finalized(BlockState block) throws IOException {
    irreversible = block.blockNum();
    if (retainedBlocks.isPresent()) {
      long firstRetained = block.blockNum() - retainedBlocks.getAsLong();
      logs.deleteFilesBefore(firstRetained);
      slices.deleteBefore(firstRetained);
      CheckpointStore.Batch changes = index.changes();
      IndexStore.entries(changes, BY_BLOCK, KeyRange.ALL.below(Key.of(logs.firstBlock())))
          .limit(MAX_FORGOTTEN_PER_BLOCK)
          .map(CheckpointStore.Entry::key)
          .forEach(
              key -> {
                changes.delete(BY_BLOCK, key);
                changes.delete(BY_ID, Key.of(key.word(1), key.word(0)));
              });
    }
  }

  @Override
  public void commit() {
    index.commit();
  }

  @Override
  public void sync() throws IOException {
    logs.sync();
    index.commit();
  }

  @Override
  public void close() throws IOException {
    try (index) {
      logs.close();
    }
  }
}
