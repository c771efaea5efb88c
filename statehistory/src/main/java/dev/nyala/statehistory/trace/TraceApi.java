package dev.nyala.statehistory.trace;

import dev.nyala.chain.control.Chain;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.feed.SinkWorker;
import dev.nyala.statehistory.ship.SharedTraces;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Records a chain's traces and answers for them, on any thread. */
public final class TraceApi implements AutoCloseable {
  private final TraceSettings settings;
  private final TraceStore store;
  private final SinkWorker follower;

  /**
   * Opens the files and follows the chain, which must not have caught up yet.
   *
   * @param writer runs its tasks in order, on one thread
   */
  public TraceApi(TraceSettings settings, Chain chain, SharedTraces shared, Executor writer) {
    this.settings = settings;
    store =
        StorageException.getting(
            settings.folder(),
            () ->
                new TraceStore(settings, shared, chain.chainId(), chain.view().head().blockNum()));
    follower = SinkWorker.start(chain, store, settings.folder(), writer);
  }

  /** Completes when the answers cover what the chain's API shows now. */
  public CompletableFuture<Void> caughtUp() {
    return follower.caughtUp();
  }

  /** The answer to {@code get_block}. */
  public Optional<JsonContent> block(long blockNum) {
    return read(blockNum, _ -> true)
        .map(found -> out -> json(found.traces()).whole(out, found.isIrreversible()));
  }

  /** The answer to {@code get_transaction_trace}. */
  public Optional<JsonContent> transaction(Digest id) {
    return store
        .candidates(id)
        .flatMap(blockNum -> read(blockNum, id::equals).stream())
        .flatMap(found -> each(found.traces()))
        .findFirst();
  }

  private Stream<JsonContent> each(TracedBlock block) {
    return block.transactions().stream()
        .map(transaction -> out -> json(block).transaction(out, transaction));
  }

  private Optional<FoundBlock> read(long blockNum, Predicate<Digest> isWanted) {
    return StorageException.getting(
        settings.folder(), () -> Optional.ofNullable(store.block(blockNum, isWanted)));
  }

  private BlockTraceJson json(TracedBlock block) {
    return new BlockTraceJson(block, settings.abis()::get);
  }

  /** Call it once the chain has stopped. */
  @Override
  public void close() {
    follower.close();
  }
}
