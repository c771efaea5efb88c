package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.StorageException;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.DeltaWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the store in step with the chain: from its logs at a start, and then block by block. */
final class PastRecorder implements BlockSink {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** Spreads the work when the retention has been lowered by months. */
  private static final int MAX_DROPPED_PER_BLOCK = 64;

  private final PastSettings settings;
  private final IndexStore store;
  private final VersionWriter writer;

  /** Takes over the store. */
  PastRecorder(PastSettings settings, IndexStore store) {
    this.settings = settings;
    this.store = store;
    writer = new VersionWriter(store);
  }

  /** Brings the store up to the irreversible block from which the chain goes on. */
  void catchUp(BlockState start, StateReader state, LoggedDeltas logs) throws IOException {
    long first = logs.firstMissing(writer.versions(), start);
    if (first != LoggedDeltas.NO_BLOCK) {
      LOG.info(
          "Reading the state of blocks {} to {} from the state-history logs",
          first,
          start.blockNum());
      for (long blockNum = first; blockNum <= start.blockNum(); blockNum++) {
        logs.record(blockNum, writer);
        dropOld(blockNum);
        writer.commitIfLarge();
      }
    }
    if (range().isEmpty()) {
      LOG.info(
          "Copying the state of block {} to {}, which is done once",
          start.blockNum(),
          settings.folder());
      var recorder = new DeltaRecorder(writer, start.blockNum(), new HashMap<>());
      DeltaWriter.listState(state, _ -> recorder);
      recorder.end(PastBlock.of(start));
    }
    if (start.blockNum() > range().last()) {
      throw new StorageException(
          settings.folder(),
          "ends at block %d, but the chain is at %d. Fill the gap from logs with chain-state-history, by a replay or from an earlier snapshot, or delete this folder to begin anew."
              .formatted(range().last(), start.blockNum()));
    }
    if (range().contains(start.blockNum()) && !writer.versions().holds(start.id())) {
      throw anotherChain(start.blockNum());
    }
    writer.commit();
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsOperations() {
    return settings.byAction();
  }

  @Override
  public boolean wantsWrites() {
    return true;
  }

  @Override
  public void record(AppliedBlock applied, StateReader state) throws IOException {
    BlockState block = applied.state();
    // The first kept block is irreversible. A restart may execute the ones before it again.
    boolean isEarlier = block.blockNum() < range().begin() && !applied.produced();
    if (isEarlier || writer.versions().holds(block.id())) {
      return;
    }
    if (!writer.versions().holds(block.previous())) {
      throw anotherChain(block.blockNum());
    }
    var recorder =
        new DeltaRecorder(
            writer,
            block.blockNum(),
            settings.byAction() ? new HashMap<>() : RowWriter.soleIn(applied.traces()));
    DeltaWriter.listChanges(
        requireNonNull(applied.writes()), state, DeltaRecorder::keeps, _ -> recorder);
    StepRecorder.record(settings.byAction() ? applied.operations() : List.of(), writer);
    recorder.end(PastBlock.of(block));
    writer.commitIfLarge();
  }

  @Override
  public void finalized(BlockState block) {
    dropOld(block.blockNum());
  }

  private void dropOld(long irreversibleNum) {
    if (settings.retainedBlocks().isPresent()) {
      long firstRetained = irreversibleNum - settings.retainedBlocks().getAsLong();
      long excess = Math.min(firstRetained - range().begin(), MAX_DROPPED_PER_BLOCK);
      for (long i = 0; i < excess; i++) {
        writer.dropOldest();
        writer.commitIfLarge();
      }
    }
  }

  private BlockRange range() {
    return writer.versions().range();
  }

  private StorageException anotherChain(long blockNum) {
    return new StorageException(
        settings.folder(),
        "holds the state of a chain that differs from this node's at block "
            + blockNum
            + ". Restore that chain's blocks, or delete this folder.");
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
  }

  @Override
  public void commit() {
    writer.commit();
  }

  @Override
  public void sync() {
    writer.commit();
  }

  @Override
  public void close() {
    store.close();
  }
}
