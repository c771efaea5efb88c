package dev.nyala.node;

import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.setup.ProductionSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.Network;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * The parts by which a node takes part in a chain, wired together. No method blocks, so the
 * simulator runs this same wiring in one thread. {@link Node} adds the APIs and history.
 */
public record NodeCore(
    NodeSetup setup,
    Folders folders,
    Chain chain,
    TransactionPool pool,
    Producer producer,
    BlockSchedule schedule,
    Network network) {

  /** Subscribe to the chain next, then call {@link #catchUp} and {@link #start}. */
  public static NodeCore assemble(NodeSetup setup, DataFolder data, Host host, Mode mode) {
    ProductionSetup production = setup.production();
    var finalizers = new LocalFinalizers(production.finalizerKeys(), mode.safety(data.folders()));
    var chain =
        new Chain(
            setup.chain(),
            host.chainRuntime(),
            data.storage(),
            mode.services(setup.features()),
            finalizers);
    var pool = new TransactionPool(chain, production.pool());
    var producer = new Producer(chain, pool, production.options());
    BlockSchedule schedule = mode.schedule(producer, production.producer());
    Executor helpers = host.pool("serve", setup.settings().integer(NetOptions.NET_THREADS));
    var network =
        new Network(
            chain,
            pool,
            setup.net(),
            host.transport(helpers),
            helpers,
            host.pool("verify", Math.max(1, setup.voteThreads())),
            host.newNodeId());
    return new NodeCore(setup, data.folders(), chain, pool, producer, schedule, network);
  }

  /** Executes the blocks that the block log and the journal hold beyond the checkpoint. */
  public CompletableFuture<Void> catchUp() {
    boolean rechecks =
        setup.settings().get(ChainOptions.FORCE_ALL_CHECKS)
            || setup.settings().get(ChainOptions.DISABLE_REPLAY_OPTS);
    return chain.catchUp(rechecks ? BlockOrigin.LOG_RECHECKED : BlockOrigin.LOG);
  }

  /** Connects to peers, and starts taking transactions and producing. */
  public void start() {
    network.start();
    producer.start(schedule);
  }

  /** Completes once the chain has been saved. */
  CompletableFuture<Void> stop() {
    // The producer first, because the chain discards the block that it may want to finish.
    return CompletableFuture.allOf(producer.stop(), chain.stop());
  }
}
