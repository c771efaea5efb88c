package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.production.SlotSchedule;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.Database;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A producer whose journal holds a block of its own that no longer links to its chain. */
@ExtendWith(QuietLogs.class)
class RestartedProducerTest {
  private static final Tip FIRST = Tip.first();
  private static final ProducerSettings SETTINGS =
      new ProducerSettings(
          Set.of(SystemNames.EOSIO),
          SignatureProviders.of(TestKeys.of(SystemNames.EOSIO)),
          true,
          false,
          Duration.ZERO,
          0);

  @TempDir Path folder;

  @Test
  void itSignsNothingUpToTheSlotOfThatBlock() {
    SignedBlock orphan = FIRST.next(6, null).block();

    assertThat(slotsFilledAfterStoring(orphan)).first().isEqualTo(orphan.timestamp().next());
  }

  @Test
  void aBlockFromABrokenClockDoesNotHoldItUp() {
    SignedBlock orphan = FIRST.next(1_000_000, null).block();

    assertThat(slotsFilledAfterStoring(orphan)).isNotEmpty();
  }

  @Test
  void aBlockFromABrokenClockHidesNoNearerSlot() {
    SignedBlock near = FIRST.next(6, null).block();
    SignedBlock far = FIRST.next(1_000_000, null).block();
    assertThat(slotsFilledAfterStoring(near, far)).first().isEqualTo(near.timestamp().next());
  }

  @Test
  void theSlotOfABlockFromABrokenClockIsLeftOutWhenItComes() {
    SignedBlock far = FIRST.next(1_300, null).block();
    assertThat(slotsFilledWithin(Duration.ofMinutes(11), far))
        .contains(far.timestamp().next())
        .doesNotContain(far.timestamp());
  }

  private List<BlockTimestamp> slotsFilledAfterStoring(SignedBlock... orphans) {
    return slotsFilledWithin(Duration.ofSeconds(6), orphans);
  }

  private List<BlockTimestamp> slotsFilledWithin(Duration span, SignedBlock... orphans) {
    try (var journal = ReversibleJournal.open(folder, ScriptedChain.GENESIS.chainId())) {
      journal.append(List.of(orphans));
    }
    var loop = new ManualLoop(FIRST.state().timestamp().toInstant());
    var slots = new ArrayList<BlockTimestamp>();
    try (var journal = ReversibleJournal.open(folder, ScriptedChain.GENESIS.chainId());
        Database database = Database.inMemory(Tables.SCHEMA)) {
      ChainStart.fromGenesis(database, ScriptedChain.GENESIS);
      var chain =
          new Chain(
              ChainSettings.DEFAULT,
              ChainRuntime.on(loop),
              new ChainStorage(database, null, journal),
              FIRST.trunk().services(),
              LocalFinalizers.none());
      chain.subscribe(
          new ChainListener() {
            @Override
            public void onBlockApplied(AppliedBlock applied) {
              slots.add(applied.state().timestamp());
            }
          });
      Producer producer = producerOn(chain);
      var schedule = new SlotSchedule(producer, SETTINGS);
      var _ = chain.catchUp(BlockOrigin.LOG).thenRun(() -> producer.start(schedule));
      loop.advance(span);
    }
    return slots;
  }

  private static Producer producerOn(Chain chain) {
    var billing = new SubjectiveBilling.Settings(false, false, Set.of(), 3, 1, Duration.ofDays(1));
    return new Producer(
        chain,
        new TransactionPool(
            chain,
            new PoolSettings(
                1 << 20, true, 50, 16_384, 5_000, 1_024, SignatureCheck.REQUIRED, billing)),
        RuntimeOptions.DEFAULT);
  }
}
