package dev.nyala.chain.production;

import dev.nyala.blocklog.io.DurableFiles;
import dev.nyala.blocklog.io.StorageException;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.runtime.Futures;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chainbase.StoreException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes snapshots from frozen views while the chain goes on, and names each once its block is
 * irreversible.
 */
public final class Snapshots implements ChainListener {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  /** Each holds a view open until it is written, for which checkpoints set rows aside. */
  private static final int MAX_UNWRITTEN = 16;

  /** A snapshot of a block, and where it is or will be. */
  public record Taken(BlockState block, Path file) {}

  private record Pending(
      Taken taken, CompletableFuture<Boolean> isFinal, CompletableFuture<Taken> result) {}

  private final Chain chain;
  private final Path folder;
  private final Executor writer;
  private final SnapshotSchedule schedule;
  private final Map<Digest, Pending> pending = new ConcurrentHashMap<>();
  private final AtomicInteger unwritten = new AtomicInteger();
  private volatile boolean stopping;
  private volatile long firstDue;

  public Snapshots(Chain chain, Path folder, Executor writer) {
    this.chain = chain;
    this.folder = folder;
    this.writer = writer;
    schedule = new SnapshotSchedule(folder);
    StorageException.running(
        folder,
        () -> {
          Files.createDirectories(folder);
          for (Path file : DurableFiles.list(folder)) {
            if (String.valueOf(file.getFileName())
                .matches("(\\.incomplete-)?\\.unfinal-snapshot-.*")) {
              LOG.warn("Deleting {}, which the last run did not finish", file);
              Files.delete(file);
            }
          }
        });
  }

  /**
   * Keeps to the schedule after this block. Called before the chain catches up, so that a snapshot
   * which was waiting for finality when the node stopped is taken again.
   */
  public void startAfter(long blockNum) {
    firstDue = blockNum + 1;
    chain.subscribe(this);
  }

  public SnapshotSchedule schedule() {
    return schedule;
  }

  /** Those of a request that wait for their blocks to become irreversible. */
  public List<Taken> pendingOf(SnapshotSchedule.Request request) {
    return pending.values().stream()
        .map(Pending::taken)
        .filter(taken -> request.wants(taken.block().blockNum()))
        .sorted(Comparator.comparingLong(taken -> taken.block().blockNum()))
        .toList();
  }

  /** A snapshot of the head. It fails if a fork drops that block. */
  public CompletableFuture<Taken> create() {
    return chain.runtime().loop().compose(this::takeHead);
  }

  /** Gives up the snapshots that are being written. */
  public void stop() {
    stopping = true;
  }

  private CompletableFuture<Taken> takeHead() {
    ChainView view = chain.view();
    Digest id = view.head().id();
    Pending known = pending.get(id);
    if (known != null) {
      return known.result();
    }
    var taken = new Taken(view.head(), folder.resolve("snapshot-" + id + ".bin"));
    if (Files.exists(taken.file())) {
      return CompletableFuture.failedFuture(
          ErrorCode.SNAPSHOT_EXISTS.because(taken.file() + " exists already"));
    }
    if (unwritten.get() >= MAX_UNWRITTEN) {
      return CompletableFuture.failedFuture(
          ErrorCode.SNAPSHOT_EXECUTION.because(
              MAX_UNWRITTEN + " snapshots are still being written; space them further apart"));
    }
    unwritten.incrementAndGet();
    Path unfinal = folder.resolve(".unfinal-snapshot-" + id + ".bin");
    ChainReader reader = chain.scanHead();
    var isFinal =
        view.irreversible().id().equals(id)
            ? CompletableFuture.completedFuture(true)
            : new CompletableFuture<Boolean>();
    CompletableFuture<Taken> result =
        CompletableFuture.runAsync(() -> write(reader, unfinal), writer)
            .thenCombineAsync(isFinal, (_, kept) -> finish(taken, unfinal, kept), writer);
    pending.put(id, new Pending(taken, isFinal, result));
    return result.whenComplete((_, _) -> pending.remove(id));
  }

  private void write(ChainReader reader, Path file) {
    try (reader) {
      SnapshotWriter.write(reader.state(), reader.view().head(), file, () -> stopping);
    } catch (StorageException | StoreException failure) {
      throw ErrorCode.SNAPSHOT_EXECUTION.because(String.valueOf(failure.getMessage()));
    } finally {
      unwritten.decrementAndGet();
    }
  }

  private static Taken finish(Taken taken, Path unfinal, boolean isFinal) {
    if (!isFinal) {
      StorageException.running(unfinal, () -> Files.delete(unfinal));
      throw ErrorCode.SNAPSHOT_FINALIZATION.because(
          taken.block() + " was forked out; ask for another snapshot");
    }
    StorageException.running(taken.file(), () -> DurableFiles.publish(unfinal, taken.file()));
    LOG.info("Wrote the snapshot {}", taken.file());
    return taken;
  }

  @Override
  public void onBlockApplied(AppliedBlock block) {
    long blockNum = block.state().blockNum();
    if (blockNum >= firstDue
        && schedule.requests().stream().anyMatch(request -> request.wants(blockNum))) {
      var _ =
          takeHead()
              .whenComplete(
                  (_, failure) -> {
                    if (failure != null) {
                      LOG.warn(
                          "No snapshot of block {}: {}",
                          blockNum,
                          Futures.causeOf(failure).getMessage());
                    }
                  });
    }
  }

  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    for (Pending each : pending.values()) {
      if (each.taken().block().blockNum() == state.blockNum()) {
        each.isFinal().complete(each.taken().block().id().equals(state.id()));
      }
    }
    if (!schedule.requests().isEmpty()) {
      schedule.dropFinished(state.blockNum());
    }
  }
}
