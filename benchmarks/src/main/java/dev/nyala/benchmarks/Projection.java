package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.block.UsualSigners;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Works out what parallel execution would give on more processors than this machine has. One thread
 * plays all of them, as a {@link ModelMachine}.
 */
final class Projection {
  static final String HEADING =
      "| Workload | Serial | Threads | Kept | Committer's share | Critical path | All work | Speed-up |\n"
          + "|---|--:|--:|--:|--:|--:|--:|--:|";

  private static final int MEASURED_BLOCKS = 100;
  private static final int PASSES = 3;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private record Checked(SignedBlock block, BlockState state, @Nullable BlockKeys keys) {}

  private record Tip(BlockState state, StateRoot root) {}

  private record Pass(long nanos, long idleNanos, long workerNanos, long kept) {}

  private final ExecutionServices services = StandardServices.create();
  private final Database database;
  private final List<Checked> measured = new ArrayList<>();
  private Tip start;

  private Projection(Database database, MadeChain chain) throws IOException {
    this.database = database;
    BlockState head = chain.startOn(database);
    start = new Tip(head, database.checkpointRoot());
    var signers = new UsualSigners();
    try (LogScanner log = LogScanner.open(new FilePair(chain.folder(), BlockLog.NAME).log())) {
      for (LogEntry entry; (entry = log.next()) != null; ) {
        if (log.nextBlockNum() - 1 <= head.blockNum()) {
          continue;
        }
        SignedBlock block = SignedBlock.unpack(entry.block());
        head = head.next(block, FeatureCatalog.DEFAULT);
        if (block.blockNum() > chain.blocks() - MEASURED_BLOCKS) {
          var keys = new BlockKeys(block, chain.chainId(), signers);
          keys.recoverAll();
          measured.add(new Checked(block, head, keys));
        } else {
          start = apply(start, new Checked(block, head, null), ParallelExecution.none());
          if (database.isCheckpointDue(start.root())) {
            database.checkpoint(start.root(), new byte[0]).join();
          }
        }
      }
    }
  }

  /** Returns a row of the table for each count of threads. */
  static List<String> of(Workload workload, MadeChain chain, Path work, List<Integer> threadCounts)
      throws IOException {
    Path folder = Files.createTempDirectory(work, "state-");
    try (Database database =
        Database.open(Tables.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run)) {
      return new Projection(database, chain).rows(workload, threadCounts);
    } finally {
      DurableFiles.deleteTree(folder);
    }
  }

  private List<String> rows(Workload workload, List<Integer> threadCounts) {
    long transactions =
        measured.stream().mapToLong(each -> each.block().transactions().size()).sum();
    var _ = best(threadCounts.getFirst()); // The serial code is then compiled as a node's would be.
    double serial = best(1).nanos();
    var rows = new ArrayList<String>();
    for (int threads : threadCounts) {
      Pass pass = best(threads);
      double committer = pass.nanos() - pass.idleNanos();
      rows.add(
          String.format(
              Locale.ROOT,
              "| `%s` | %.0f µs | %d | %.0f%% | %.0f%% | %.0f%% | %.0f%% | %.1f |",
              workload,
              serial / 1e3 / transactions,
              threads,
              100.0 * pass.kept() / transactions,
              100 * committer / serial,
              100 * pass.nanos() / serial,
              100 * (committer + pass.workerNanos()) / serial,
              serial / pass.nanos()));
    }
    return rows;
  }

  private Pass best(int threads) {
    Pass best = pass(threads);
    for (int i = 1; i < PASSES; i++) {
      Pass next = pass(threads);
      best = next.nanos() < best.nanos() ? next : best;
    }
    return best;
  }

  private Pass pass(int threads) {
    var machine = new ModelMachine(threads - 1, THREADS::getCurrentThreadCpuTime);
    var execution = new ParallelExecution(machine);
    Tip tip = start;
    for (Checked block : measured) {
      tip = apply(tip, block, execution);
    }
    machine.drain();
    return new Pass(
        machine.nanoTime(), machine.idleNanos(), machine.workerNanos(), execution.kept());
  }

  private Tip apply(Tip parent, Checked next, ParallelExecution execution) {
    BlockMode mode = next.keys() == null ? BlockMode.TRUSTING : BlockMode.VALIDATING;
    var options = new BlockOptions(mode, ProducerPolicy.NONE, false, false, new Interruption());
    AppliedBlock applied =
        new BlockRunner(services, database, InstantSource.system(), execution)
            .apply(
                parent.state(),
                parent.root(),
                next.block(),
                next.state(),
                next.keys(),
                options,
                false);
    return new Tip(applied.state(), applied.root());
  }
}
