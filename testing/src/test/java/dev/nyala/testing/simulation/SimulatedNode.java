package dev.nyala.testing.simulation;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.execution.ExecutionServices;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Database;
import dev.nyala.node.storage.ChainOrigin;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Digest;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** The product's parts, wired as the {@code nyala} command wires them, onto a simulated process. */
record SimulatedNode(
    Chain chain, TransactionPool pool, Producer producer, Network network, BlockLog log) {
  private static final long CACHE_BYTES = 1 << 20;

  /** Opens the data folder, with the repairs and checks of a real start. */
  static SimulatedNode open(
      NodeConfig config,
      Folders folders,
      CheckpointStore store,
      SafetyStore safety,
      ExecutionServices engine,
      NodeProcess process,
      Transport transport,
      Digest nodeId) {
    EventLoop checkpointThread = process.newLoop();
    var isOpen = new AtomicBoolean();
    // A start waits for its first checkpoint, and here nobody else could write it.
    Executor checkpoints =
        task -> (isOpen.get() ? checkpointThread : (Executor) Runnable::run).execute(task);
    Database database =
        Database.open(
            Tables.SCHEMA,
            store,
            checkpoints,
            new Database.Limits(CACHE_BYTES, config.unsavedBytes(), 8 * config.unsavedBytes()));
    BlockLog log = BlockLog.open(folders.blocks(), config.layout(), config.framing());
    var origin = new ChainOrigin(folders, database, log, new CompletableFuture<>());
    if (ChainStart.of(database).isEmpty()) {
      origin.fromWhatIsThere(Optional.of(ScriptedChain.GENESIS), false);
    }
    ChainStorage storage = origin.resume();
    isOpen.set(true);

    List<EventLoop> workers = List.of(process.newLoop(), process.newLoop());
    var turn = new AtomicInteger();
    var runtime =
        new ChainRuntime(
            process.newLoop(),
            process.newLoop(),
            task -> workers.get(turn.incrementAndGet() % workers.size()).execute(task),
            workers.size(),
            process::fail);
    var chain =
        new Chain(
            config.chain(),
            runtime,
            storage,
            engine,
            new LocalFinalizers(
                config.finalizers().stream().map(TestKeys::finalizer).toList(), safety));
    var pool = new TransactionPool(chain, config.pool());
    return new SimulatedNode(
        chain,
        pool,
        new Producer(chain, pool, config.producer(), RuntimeOptions.DEFAULT),
        new Network(
            chain, pool, config.net(), transport, process.newLoop(), process.newLoop(), nodeId),
        log);
  }
}
