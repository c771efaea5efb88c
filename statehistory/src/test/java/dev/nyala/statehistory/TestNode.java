package dev.nyala.statehistory;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ChainThreads;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.platform.threads.Futures;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.statehistory.ship.HistorySettings;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.StateHistory;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** The {@link Recording}'s chain on real threads and files. Add what follows it, then start it. */
public final class TestNode implements AutoCloseable {
  private static final ExecutionServices SERVICES = StandardServices.create();

  private final CompletableFuture<Void> fault = new CompletableFuture<>();
  private final ChainThreads threads =
      new ChainThreads(InstantSource.system(), 1, 2, fault::completeExceptionally);
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();
  private final Chain chain;

  /**
   * Keeps its blocks in the folder, and executes them all again at each start, as after a crash
   * before any checkpoint.
   */
  public TestNode(Path folder) {
    Database database =
        own(Database.open(Tables.SCHEMA, new MemoryStore(), threads.checkpointWriter()));
    ChainStart.fromGenesis(database, Recording.GENESIS);
    database.build(Tables.PERMISSIONS_BY_AUTHORIZER, () -> {});
    Digest chainId = Recording.GENESIS.chainId();
    BlockLog log =
        own(BlockLog.open(folder.resolve("blocks"), new LogLayout.Single(), EntryFraming.NODEOS));
    if (log.header().isEmpty()) {
      log.begin(chainId, 2);
    }
    ReversibleJournal journal = own(ReversibleJournal.open(folder.resolve("reversible"), chainId));
    chain =
        new Chain(
            ChainSettings.DEFAULT,
            threads.runtime(),
            new ChainStorage(database, log, journal),
            SERVICES,
            LocalFinalizers.none());
  }

  public Chain chain() {
    return chain;
  }

  /** Closes the part once the chain has stopped. */
  @CanIgnoreReturnValue
  public <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  public Executor newWriter() {
    return own(Executors.newSingleThreadExecutor(Threads.named("history")));
  }

  public StateHistory history(Path folder) {
    return history(folder, new LogLayout.Single());
  }

  public StateHistory history(Path folder, LogLayout layout) {
    return own(
        new StateHistory(
            new HistorySettings(folder, layout, EnumSet.allOf(LogKind.class), false),
            chain,
            newWriter()));
  }

  public void start() {
    await(chain.catchUp(BlockOrigin.LOG));
  }

  /** Offers blocks one at a time, so that each becomes the head if it can. */
  public void apply(List<SignedBlock> blocks) {
    for (SignedBlock block : blocks) {
      assertThat(await(chain.offer(block))).isEmpty();
    }
  }

  @CanIgnoreReturnValue
  public <T> T await(CompletableFuture<T> work) {
    return Futures.await(work, fault);
  }

  @Override
  public void close() throws Exception {
    if (!fault.isDone()) {
      await(chain.stop());
    }
    threads.close();
    for (AutoCloseable part : parts) {
      part.close();
    }
  }
}
