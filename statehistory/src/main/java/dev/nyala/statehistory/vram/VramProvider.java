package dev.nyala.statehistory.vram;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.statehistory.feed.SinkWorker;
import java.util.Optional;
import java.util.concurrent.Executor;

/** Keeps the data that contracts evict from RAM, and loads it back when a transaction asks. */
public final class VramProvider implements AutoCloseable {
  private final VramStore store;
  private final Contents contents;
  private final WarmUps warmUps;
  private final SinkWorker follower;

  /**
   * Opens the store and follows the chain, which must not have caught up yet.
   *
   * @param writer runs its tasks in order, on one thread
   * @param worker prepares and signs the warm-ups
   */
  public VramProvider(
      VramSettings settings,
      Chain chain,
      TransactionPool pool,
      AbiCache abis,
      Executor writer,
      Executor worker) {
    var responder = new Responder(settings, chain, pool, abis);
    store = new VramStore(settings.folder(), chain.chainId());
    contents = new Contents(store);
    warmUps = new WarmUps(chain, contents, responder, worker);
    var evictor = new Evictor(chain, store, responder, warmUps::isNeeded);
    follower = SinkWorker.start(chain, evictor, settings.folder(), writer);
  }

  /** Answers the requests of transactions that clients send. */
  public FailureRemedy remedy() {
    return warmUps;
  }

  public Optional<Bytes> data(ContentId id) {
    return store.data(id);
  }

  /**
   * A row of a table that is kept off the chain.
   *
   * @param usual counts only if the contract has not stored the table's layout
   */
  public Optional<Bytes> row(
      StateReader state, Name contract, Name table, RowKey key, Layout usual) {
    return contents.table(new ChainTables(state), contract, table, usual).row(key);
  }

  /** Call it once the chain has stopped. */
  @Override
  public void close() {
    follower.close();
  }
}
