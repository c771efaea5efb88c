package dev.nyala.node.audit;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ChainThreads;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Futures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A chain on real threads whose state lies in a temporary folder, and goes with it. */
public final class ScratchChain implements AutoCloseable {
  private final CompletableFuture<Void> fault = new CompletableFuture<>();
  private final ChainThreads threads;
  private final Path folder;
  private final Database database;
  private final Chain chain;

  /** {@code start} gives the empty database its first checkpoint. */
  public ScratchChain(
      ChainSettings settings,
      ExecutionServices services,
      int executionThreads,
      Consumer<Database> start) {
    threads =
        new ChainThreads(
            InstantSource.system(),
            Runtime.getRuntime().availableProcessors(),
            executionThreads,
            fault::completeExceptionally);
    folder =
        StorageException.getting(
            Path.of(System.getProperty("java.io.tmpdir")),
            () -> Files.createTempDirectory("nyala-state-"));
    database =
        Database.open(Tables.SCHEMA, LmdbStore.openTemporary(folder), threads.checkpointWriter());
    try {
      start.accept(database);
      chain =
          new Chain(
              settings,
              threads.runtime(),
              ChainStorage.of(database),
              services,
              LocalFinalizers.none());
    } catch (RuntimeException failure) {
      release();
      throw failure;
    }
  }

  public Chain chain() {
    return chain;
  }

  /** Waits for work of the chain, or for a fault that would leave it unfinished. */
  @CanIgnoreReturnValue
  public <T> T await(CompletableFuture<T> work) {
    return Futures.await(work, fault);
  }

  @Override
  public void close() {
    chain.pauseAt(0);
    release();
  }

  private void release() {
    threads.close();
    database.close();
    StorageException.running(folder, () -> DurableFiles.deleteTree(folder));
  }
}
