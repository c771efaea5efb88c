package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.block.UsualSigners;
import dev.nyala.chain.block.Workers;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.Table;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Applies a {@link RandomChain} serially and in parallel. Its few accounts and tables force
 * conflicts. Every block must give the same traces and deltas, and the chain the same state.
 */
@ExtendWith(QuietLogs.class)
class ParallelIdentityTest {
  private static final int TRANSACTIONS = Integer.getInteger("nyala.transactions", 4_000);

  /** It stands still, so that traces have equal times. */
  private static final ExecutionClock NO_TIME =
      new ExecutionClock() {
        @Override
        public long elapsedMicros() {
          return 0;
        }

        @Override
        public long cpuMicros() {
          return 0;
        }
      };

  private static final ExecutionServices SERVICES =
      StandardServices.create(FeatureCatalog.DEFAULT, NO_TIME);

  /** One node's way through the chain. */
  private static final class Replica {
    final Workers workers;
    final Database database = ScriptedChain.newStorage(ChainDialect.STOCK).database();
    BlockState head = BlockState.genesis(ScriptedChain.GENESIS);
    StateRoot root = database.checkpointRoot();
    long kept;
    long repeated;

    Replica(Workers workers) {
      this.workers = workers;
    }

    AppliedBlock apply(SignedBlock block, BlockKeys keys) {
      var options =
          new BlockOptions(
              BlockMode.VALIDATING, ProducerPolicy.NONE, true, true, new Interruption());
      // A new one for each block, since so many conflicts would soon pause a lasting one.
      var execution = new ParallelExecution(workers);
      AppliedBlock applied =
          new BlockRunner(SERVICES, database, InstantSource.system(), execution)
              .apply(
                  head, root, block, head.next(block, FeatureCatalog.DEFAULT), keys, options, true);
      if (workers instanceof ShuffledWorkers shuffled) {
        shuffled.drain();
      }
      kept += execution.kept();
      repeated += execution.repeated();
      head = applied.state();
      root = applied.root();
      if (block.blockNum() % 40 == 0) {
        database.checkpoint(root, new byte[0]).join();
      }
      return applied;
    }

    Digest integrityHash() {
      try (StateView state = database.view(root)) {
        return IntegrityHash.of(state, head);
      }
    }
  }

  static LongStream seeds() {
    return Seeds.orFirst(1);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyScheduleGivesTheSerialResult(long seed) {
    var blocks = new ArrayList<SignedBlock>();
    var source = new RandomChain(seed, blocks::add);
    source.grow(TRANSACTIONS);
    try (ExecutorService threads = Threads.eagerPool("execute", 3)) {
      var serial = new Replica(Workers.on(Runnable::run, 0));
      List<Replica> seeded =
          IntStream.of(1, 7, 31)
              .mapToObj(count -> new Replica(new ShuffledWorkers(count, seed)))
              .toList();
      var all = new ArrayList<>(seeded);
      all.add(new Replica(Workers.on(threads, 3)));
      for (SignedBlock block : blocks.subList(1, blocks.size())) {
        var keys = new BlockKeys(block, ScriptedChain.GENESIS.chainId(), new UsualSigners());
        AppliedBlock expected = serial.apply(block, keys);
        all.forEach(replica -> assertSame(replica.apply(block, keys), expected));
      }
      assertThat(all).extracting(Replica::integrityHash).containsOnly(source.integrityHash());
      for (Replica replica : seeded) {
        assertThat(replica.kept).isPositive();
        assertThat(replica.repeated).isPositive();
      }
      System.out.printf(
          "Seed %d: %d transactions; kept and repeated: %s%n",
          seed,
          blocks.stream().mapToInt(block -> block.transactions().size()).sum(),
          all.stream().map(it -> it.kept + "/" + it.repeated).toList());
    }
  }

  private static void assertSame(AppliedBlock actual, AppliedBlock expected) {
    assertThat(describe(actual.traces())).isEqualTo(describe(expected.traces()));
    for (Table<?> table : Tables.SCHEMA.tables()) {
      assertThat(actual.writes().changes(table))
          .as("%s in block %d", table, expected.block().blockNum())
          .isEqualTo(expected.writes().changes(table));
    }
  }

  /** Errors have no equality, and only deferred transactions, which run in turn, have any. */
  private static List<Object> describe(List<TransactionTrace> traces) {
    return traces.stream()
        .<Object>map(
            trace ->
                trace.except().isPresent()
                    ? List.of(trace.receipt(), trace.except().get().toString())
                    : List.of(
                        trace.id(),
                        trace.receipt(),
                        trace.netUsage(),
                        trace.actionTraces(),
                        trace.accountRamDelta()))
        .toList();
  }
}
