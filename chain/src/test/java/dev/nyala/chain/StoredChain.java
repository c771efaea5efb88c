package dev.nyala.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.block.SignedBlock;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A chain on files, whose loop runs only when the test says so. */
public final class StoredChain implements AutoCloseable {
  private static final ExecutionServices SERVICES = StandardServices.create();

  public final ManualLoop loop = new ManualLoop(Instant.EPOCH);
  private final Database database;
  private final BlockLog log;
  private final ReversibleJournal journal;
  public final Chain chain;

  /** Opens it; {@link #catchUp} comes next. */
  public StoredChain(Path home, Consumer<Database> start) {
    database =
        Database.open(Tables.SCHEMA, LmdbStore.openTemporary(home.resolve("state")), Runnable::run);
    start.accept(database);
    ChainStart.Position position = ChainStart.of(database).orElseThrow();
    log = BlockLog.open(home.resolve("blocks"), new LogLayout.Single(), EntryFraming.NODEOS);
    if (log.header().isEmpty()) {
      log.begin(position.chainId(), position.block().blockNum() + 1);
    }
    journal = ReversibleJournal.open(home.resolve("reversible"), position.chainId());
    chain =
        new Chain(
            ChainSettings.DEFAULT,
            ChainRuntime.on(loop),
            new ChainStorage(database, log, journal),
            SERVICES,
            LocalFinalizers.none());
  }

  public void catchUp() {
    finish(chain.catchUp(BlockOrigin.LOG));
  }

  public void apply(List<SignedBlock> blocks) {
    Iterator<SignedBlock> next = blocks.iterator();
    finish(BlockFeed.applyAll(chain, () -> next.hasNext() ? next.next() : null, BlockOrigin.PEER));
  }

  private void finish(CompletableFuture<Void> work) {
    // Contracts need a deeper stack than the test's thread has.
    CompletableFuture.runAsync(loop::runDue, task -> Threads.named("main").newThread(task).start())
        .join();
    assertThat(work).isCompleted();
  }

  String hash() {
    try (ChainReader reader = chain.readHead()) {
      return IntegrityHash.of(reader.state(), reader.view().head()).toString();
    }
  }

  @Override
  public void close() {
    finish(chain.stop());
    kill();
  }

  /** Lets go of the files without saving anything. */
  public void kill() {
    journal.close();
    log.close();
    database.close();
  }
}
