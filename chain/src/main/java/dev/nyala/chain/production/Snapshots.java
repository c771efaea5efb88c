package dev.nyala.chain.production;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.snapshot.SnapshotWriter;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.StoreException;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Futures;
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
  private final OwedSnapshots owed;
  private final Map<Digest, Pending> pending = new ConcurrentHashMap<>();
  private final AtomicInteger unwritten = new AtomicInteger();
  private volatile boolean stopping;
  private volatile long firstDue;

  public Snapshots(Chain chain, Path folder, Executor writer) {
    this.chain = chain;
    this.folder = folder;
    this.writer = writer;
    schedule = new SnapshotSchedule(folder);
    owed = new OwedSnapshots(folder);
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
   * Keeps to the schedule from this block on, and takes the snapshots that the last run left
   * unfinished. Called before the chain catches up, which executes their blocks again.
   */
  public void startAt(long blockNum) {
    firstDue = blockNum;
    BlockState head = chain.view().head();
    for (Digest passed : owed.before(head.blockNum())) {
      LOG.warn("No snapshot of block {}: the state has moved past it", passed.blockNum());
      owed.remove(passed);
    }
    owed.removeRivalsOf(head.id());
    chain.subscribe(this);
    if (owed.contains(head.id())) {
      chain.runtime().loop().execute(() -> takeScheduled(head));
    }
  }

  public SnapshotSchedule schedule() {
    return schedule;
  }

  /** Adds to the schedule. A request that begins with the head block is served at once. */
  public SnapshotSchedule.Request add(long spacing, long start, long end, String description) {
    SnapshotSchedule.Request request = schedule.add(spacing, start, end, description);
    chain
        .runtime()
        .loop()
        .execute(
            () -> {
              BlockState head = chain.view().head();
              if (head.blockNum() == start) {
                takeScheduled(head);
              }
            });
    return request;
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

  /** Completes when the snapshots of irreversible blocks are in place, or have failed. */
  public CompletableFuture<Void> finished() {
    return CompletableFuture.allOf(
            pending.values().stream()
                .filter(each -> each.isFinal().isDone())
                .map(Pending::result)
                .toArray(CompletableFuture[]::new))
        .exceptionally(_ -> null);
  }

  /** Gives up the snapshots that are being written. Scheduled ones stay owed. */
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
    var taken = new Taken(view.head(), fileOf(id));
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

  private Path fileOf(Digest blockId) {
    return folder.resolve("snapshot-" + blockId + ".bin");
  }

  private void write(ChainReader reader, Path file) {
    try (reader;
        StateView twin = chain.database().tryLongView(reader.state().root())) {
      SnapshotWriter.write(reader.state(), twin, reader.view().head(), file, () -> stopping);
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
    if (owed.contains(block.state().id())
        || (blockNum >= firstDue
            && schedule.requests().stream().anyMatch(request -> request.wants(blockNum)))) {
      takeScheduled(block.state());
    }
  }

  private void takeScheduled(BlockState head) {
    if (Files.exists(fileOf(head.id()))) {
      owed.remove(head.id());
      return;
    }
    owed.add(head.id());
    var _ =
        takeHead()
            .whenComplete(
                (_, failure) -> {
                  if (failure != null && stopping) {
                    LOG.info("The next start will write the snapshot of block {}", head.blockNum());
                    return;
                  }
                  if (failure != null) {
                    LOG.warn(
                        "No snapshot of block {}: {}",
                        head.blockNum(),
                        Futures.causeOf(failure).getMessage());
                  }
                  owed.remove(head.id());
                });
  }

  /**
   * A restart can write an owed snapshot only from a state that is not past its block. But a
   * schedule that outruns the disk always owes one, and must not hold checkpoints back for ever.
   */
  @Override
  public boolean allowsCheckpoint(long blockNum) {
    return owed.before(blockNum).isEmpty() || unwritten.get() >= MAX_UNWRITTEN;
  }

  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    for (Pending each : pending.values()) {
      if (each.taken().block().blockNum() == state.blockNum()) {
        each.isFinal().complete(each.taken().block().id().equals(state.id()));
      }
    }
    owed.removeRivalsOf(state.id());
    if (!schedule.requests().isEmpty()) {
      schedule.dropFinished(state.blockNum());
    }
  }
}
