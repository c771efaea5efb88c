package dev.nyala.statehistory.trace;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.SharedTraces;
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

  /** The number of a block whose traces are left to the state-history log, to its header. */
  private static final int HEADERS = 3;

  private static final int INDEX_VERSION = 2;

  private static final int HEADERS_PER_COMMIT = 50_000;

  /** Spreads the work for a deleted slice; a block holds fewer transactions than this. */
  private static final int MAX_FORGOTTEN_PER_BLOCK = 16_384;

  private final OptionalLong retainedBlocks;
  private final IndexStore index;
  private final TraceLogs logs;
  private final SharedTraces shared;
  private final NodeosSlices slices;
  private volatile long head;
  private volatile long irreversible;

  TraceStore(TraceSettings settings, SharedTraces shared, Digest chainId, long startBlock)
      throws IOException {
    Path folder = settings.folder();
    retainedBlocks = settings.retainedBlocks();
    this.shared = shared;
    head = startBlock;
    irreversible = startBlock;
    slices = new NodeosSlices(folder);
    index =
        IndexStore.open(
            TraceSettings.indexIn(folder), INDEX_VERSION, chainId, "by_id", "by_block", "headers");
    try {
      logs = new TraceLogs(settings);
    } catch (IOException | RuntimeException failure) {
      index.close();
      throw failure;
    }
    try {
      index.setVersion(INDEX_VERSION);
      shareThrough(startBlock);
      index.commit();
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** Deletes our own copies, if the state-history log goes back as far as they do. */
  private void shareThrough(long lastBlock) throws IOException {
    long first = logs.firstBlock();
    BlockRange logged = shared.log().range();
    if (!shared.takesNew() || !logged.contains(first) || !logged.contains(lastBlock)) {
      return;
    }
    for (long blockNum = first; blockNum <= lastBlock; blockNum++) {
      try (LogEntry own = logs.entry(blockNum)) {
        if (own != null && own.blockId().equals(shared.log().blockId(blockNum))) {
          putHeader(BlockTrace.headerOf(own));
        }
      }
      if (blockNum % HEADERS_PER_COMMIT == 0) {
        index.commit();
      }
    }
    index.commit();
    logs.deleteFilesBefore(lastBlock + 1);
  }

  private void putHeader(BlockHeader header) {
    index.put(HEADERS, Key.of(header.blockNum()), Bytes.wrap(header.pack()));
  }

  private @Nullable TracedBlock sharedBlock(long blockNum, Predicate<Digest> isWanted)
      throws IOException {
    byte[] stored;
    try (CheckpointStore.Snapshot view = index.snapshot()) {
      stored = view.get(HEADERS, Key.of(blockNum));
    }
    if (stored == null) {
      return null;
    }
    BlockHeader header = BlockHeader.read(new ByteReader(stored));
    try (LogEntry entry = shared.log().entry(blockNum)) {
      return entry == null || !entry.blockId().equals(header.id())
          ? null
          : BlockTrace.readShared(header, entry, isWanted);
    }
  }

  /** From the state-history log, our own logs or nodeos's slices: the first that has it. */
  @Nullable FoundBlock block(long blockNum, Predicate<Digest> isWanted) throws IOException {
    if (blockNum > head) {
      return null;
    }
    // Asked first: a block that is read afterwards cannot be one that then loses a fork.
    boolean isIrreversible = blockNum <= irreversible;
    TracedBlock found = sharedBlock(blockNum, isWanted);
    if (found != null) {
      return new FoundBlock(found, isIrreversible);
    }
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
    if (shared.takes(block.blockNum())) {
      shared.await(block.id());
      putHeader(block.header());
    } else {
      logs.append(block, out -> BlockTrace.write(applied, out));
      index.changes().delete(HEADERS, Key.of(block.blockNum()));
    }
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
      IndexStore.entries(changes, HEADERS, KeyRange.ALL.below(Key.of(Math.max(0, firstRetained))))
          .limit(MAX_FORGOTTEN_PER_BLOCK)
          .forEach(header -> changes.delete(HEADERS, header.key()));
      IndexStore.entries(changes, BY_BLOCK, KeyRange.ALL.below(Key.of(firstBlock())))
          .limit(MAX_FORGOTTEN_PER_BLOCK)
          .map(CheckpointStore.Entry::key)
          .forEach(
              key -> {
                changes.delete(BY_BLOCK, key);
                changes.delete(BY_ID, Key.of(key.word(1), key.word(0)));
              });
    }
  }

  /** 0 if there is none. */
  private long firstBlock() {
    Key header = index.changes().firstKey(HEADERS, KeyRange.ALL);
    long own = logs.firstBlock();
    return header == null || (own > 0 && own < header.word(0)) ? own : header.word(0);
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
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
