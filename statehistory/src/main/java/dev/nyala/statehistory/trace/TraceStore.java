package dev.nyala.statehistory.trace;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Block traces, and an index from the start of a transaction's id to the blocks that may hold it.
 * The index only names candidates, so a fork needs no cleaning up.
 */
final class TraceStore implements BlockSink {
  /** The first word of an id, then a block number. */
  private static final int BY_ID = 1;

  /**
   * The same pairs the other way round, to find those of deleted slices. From version 2 on, the
   * value holds the words of more of that block's ids.
   */
  private static final int BY_BLOCK = 2;

  /** These two belong to {@link SharedBlocks}. */
  private static final int SHARED_BLOCKS = 3;

  private static final int LINK_USES = 4;

  private static final int INDEX_VERSION = 2;

  private static final int SHARED_PER_COMMIT = 50_000;

  /** So that they lie within a page, where a larger value takes whole pages. */
  private static final int IDS_PER_ENTRY = 120;

  /** Spreads the work for a deleted slice; a block holds fewer transactions than this. */
  private static final int MAX_FORGOTTEN_PER_BLOCK = 16_384;

  private final Path folder;
  private final OptionalLong retainedBlocks;
  private final IndexStore index;
  private final TraceLogs logs;
  private final SharedBlocks shared;
  private final NodeosSlices slices;
  private volatile long head;
  private long lastFinalized;

  /** Readers see it with the commit that shows them the blocks that won. */
  private volatile long irreversible;

  TraceStore(TraceSettings settings, SharedTraces log, Digest chainId, long startBlock)
      throws IOException {
    folder = settings.folder();
    retainedBlocks = settings.retainedBlocks();

    head = startBlock;
    lastFinalized = startBlock;
    slices = new NodeosSlices(folder);
    // A link can neither compress the log's file, nor give back a part of it.
    SharedTraces taken =
        settings.compresses() || retainedBlocks.isPresent() ? SharedTraces.NONE : log;
    var links = new LogLinks(folder);
    index =
        IndexStore.open(
            TraceSettings.indexIn(folder),
            INDEX_VERSION,
            chainId,
            "by_id",
            "by_block",
            "shared_blocks",
            "link_uses");
    shared = new SharedBlocks(index, SHARED_BLOCKS, LINK_USES, taken, links);
    try {
      logs = new TraceLogs(settings);
    } catch (IOException | RuntimeException failure) {
      index.close();
      throw failure;
    }
    try {
      index.setVersion(INDEX_VERSION);
      shareThrough(startBlock, taken.range());
      commit();
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** Deletes our own copies, if the state-history log goes back as far as they do. */
  private void shareThrough(long lastBlock, BlockRange logged) throws IOException {
    long first = logs.firstBlock();
    if (!logged.contains(first) || !logged.contains(lastBlock)) {
      return;
    }
    for (long blockNum = first; blockNum <= lastBlock; blockNum++) {
      try (LogEntry own = logs.entry(blockNum)) {
        if (own != null && !shared.has(blockNum) && !shared.adopt(BlockTrace.headerOf(own))) {
          return;
        }
      }
      if (blockNum % SHARED_PER_COMMIT == 0) {
        commit();
      }
    }
    commit();
    logs.deleteFilesBefore(lastBlock + 1);
  }

  /** From the state-history log, our own logs or nodeos's slices: the first that has it. */
  @Nullable FoundBlock block(long blockNum, Predicate<Digest> isWanted) throws IOException {
    if (blockNum > head) {
      return null;
    }
    // Asked first: a block that is read afterwards cannot be one that then loses a fork.
    boolean isIrreversible = blockNum <= irreversible;
    TracedBlock found = shared.read(blockNum, isWanted);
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
    requireSameChain(block);
    if (!shared.record(block)) {
      logs.append(block, out -> BlockTrace.write(applied, out));
    }
    long[] words =
        block.transactions().stream()
            .filter(receipt -> RecordedTransaction.tookEffect(receipt.status()))
            .mapToLong(receipt -> receipt.id().word0())
            .toArray();
    for (int first = 0; first < words.length; first += IDS_PER_ENTRY) {
      index(block, Arrays.copyOfRange(words, first, Math.min(words.length, first + IDS_PER_ENTRY)));
    }
    head = block.blockNum();
  }

  private void requireSameChain(SignedBlock block) {
    OptionalLong parting = shared.partingFrom(block);
    if (parting.isPresent()) {
      throw new StorageException(
          folder,
          "holds the traces of a branch that differs from this node's at block %d. Start from a snapshot before they part, or delete this folder."
              .formatted(parting.getAsLong()));
    }
  }

  private void index(SignedBlock block, long[] words) {
    var others = new ByteWriter();
    Arrays.stream(words).skip(1).forEach(others::writeInt64);
    // The third word keeps the blocks of a fork apart.
    index.put(BY_BLOCK, Key.of(block.blockNum(), words[0], block.id().word3()), others.toBytes());
    for (long word : words) {
      index.put(BY_ID, Key.of(word, block.blockNum()), IndexStore.NO_VALUE);
    }
  }

  @Override
  public void undo(List<BlockState> blocks) throws IOException {
    logs.undo(blocks);
    shared.undoFrom(blocks.getFirst().blockNum());
  }

  @Override
  public void finalized(BlockState block) throws IOException {
    lastFinalized = block.blockNum();
    if (retainedBlocks.isPresent()) {
      long firstRetained = block.blockNum() - retainedBlocks.getAsLong();
      logs.deleteFilesBefore(firstRetained);
      slices.deleteBefore(firstRetained);
      shared.removeBefore(firstRetained, MAX_FORGOTTEN_PER_BLOCK);
      forgetIdsBefore(firstBlock());
    }
  }

  private void forgetIdsBefore(long blockNum) {
    CheckpointStore.Batch changes = index.changes();
    KeyRange old = KeyRange.ALL.below(Key.of(blockNum));
    CheckpointStore.Entry ids;
    for (int count = 0;
        count < MAX_FORGOTTEN_PER_BLOCK && (ids = changes.first(BY_BLOCK, old)) != null;
        count += 1 + ids.value().length / Long.BYTES) {
      long block = ids.key().word(0);
      changes.delete(BY_BLOCK, ids.key());
      changes.delete(BY_ID, Key.of(ids.key().word(1), block));
      for (var others = new ByteReader(ids.value()); others.hasRemaining(); ) {
        changes.delete(BY_ID, Key.of(others.readInt64(), block));
      }
    }
  }

  /** 0 if there is none. */
  private long firstBlock() {
    return LongStream.of(shared.firstBlock(), logs.firstBlock())
        .filter(first -> first > 0)
        .min()
        .orElse(0);
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
  }

  @Override
  public void commit() throws IOException {
    shared.commit();
    irreversible = lastFinalized;
  }

  @Override
  public void sync() throws IOException {
    logs.sync();
    commit();
  }

  @Override
  public void close() throws IOException {
    try (index) {
      logs.close();
    }
  }
}
