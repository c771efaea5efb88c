package dev.nyala.node;

import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.config.ConfigException;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.failover.Failover;
import dev.nyala.failover.log.GroupHost;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.setup.ProductionSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.Network;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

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
    Network network,
    @Nullable Failover failover) {

  /** Subscribe to the chain next, then call {@link #catchUp} and {@link #start}. */
  public static NodeCore assemble(NodeSetup setup, DataFolder data, Host host, Mode mode) {
    ProductionSetup production = setup.production();
    var finalizers = new LocalFinalizers(production.finalizerKeys(), mode.safety(data.folders()));
    ChainRuntime runtime = host.chainRuntime();
    Executor helpers = host.pool("serve", setup.settings().integer(NetOptions.NET_THREADS));
    Failover failover = null;
    if (production.group().isPresent()) {
      var groupHost =
          new GroupHost(
              data.storage().chainId(),
              data.folders().failoverLog(),
              host.transport(host.pool("resolve", 2)),
              new SplittableRandom(host.newNodeId().word0()),
              runtime.onFailure());
      failover = new Failover(production.group().get(), groupHost, finalizers, runtime);
    } else {
      refuseToSignAlone(production, data.folders().failoverLog());
    }
    var chain =
        new Chain(
            setup.chain(),
            runtime,
            data.storage(),
            mode.services(setup.features()),
            failover == null ? finalizers : failover.finalizers());
    var pool = new TransactionPool(chain, production.pool());
    var producer = new Producer(chain, pool, production.options());
    BlockSchedule schedule =
        failover == null
            ? mode.schedule(producer, production.producer())
            : failover.schedule(producer, production.producer());
    var network =
        new Network(
            chain,
            pool,
            setup.net(),
            host.transport(helpers),
            helpers,
            host.pool("verify", Math.max(1, setup.voteThreads())),
            host.newNodeId());
    return new NodeCore(setup, data.folders(), chain, pool, producer, schedule, network, failover);
  }

  /** A member that was started with the wrong configuration would sign beside its group. */
  private static void refuseToSignAlone(ProductionSetup production, Path groupLog) {
    boolean signs =
        !production.producer().names().isEmpty() || !production.finalizerKeys().isEmpty();
    if (signs && Files.exists(groupLog)) {
      throw new ConfigException(
          "This node is a member of a fail-over group, and the failover options are missing. Add"
              + " them. To sign alone, stop the other members for good, and then delete "
              + groupLog
              + ".");
    }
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
    if (failover != null) {
      failover.start();
    }
  }

  /** Completes once the chain has been saved. */
  CompletableFuture<Void> stop() {
    // The producer first, because the chain discards the block that it may want to finish.
    return CompletableFuture.allOf(producer.stop(), chain.stop());
  }
}
