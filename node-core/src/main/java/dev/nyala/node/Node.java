package dev.nyala.node;

import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ChainThreads;
import dev.nyala.chain.production.BlockMaker;
import dev.nyala.chain.production.Snapshots;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.config.options.NetOptions;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.server.HttpServer;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.progress.Progress;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.node.storage.DiskMonitor;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.wire.NettyTransport;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.ThreadLoop;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.crypto.Secp256k1;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a node together, runs it, and takes it apart in the reverse order. */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final NodeSetup setup;
  private final Settings settings;
  private final Lifetime lifetime;
  private final Mode mode;
  private final InstantSource clock;

  /** What serves the outside stops before the chain does; what is fed by the chain, after it. */
  private final Closeables outside = new Closeables();

  private final Closeables inside = new Closeables();
  private boolean hasStarted;

  public Node(NodeSetup setup, Lifetime lifetime, Mode mode) {
    this.mode = mode;
    clock = mode.clock();
    this.setup = setup;
    this.lifetime = lifetime;
    settings = setup.settings();
  }

  /** Whether it got as far as serving. */
  boolean hasStarted() {
    return hasStarted;
  }

  /**
   * Returns when the node has stopped cleanly. After a fault it closes nothing: the files are as
   * safe as after a kill.
   */
  public void run() {
    try {
      startAndWait();
    } finally {
      if (!lifetime.hasFailed()) {
        try (inside;
            outside) {
          LOG.info("Stopping");
        }
      }
    }
  }

  private void startAndWait() {
    var pools = new ThreadPools(inside, lifetime);
    ChainThreads threads =
        inside.add(
            new ChainThreads(clock, settings.integer(ChainOptions.CHAIN_THREADS), lifetime::fail));
    DataFolder folder;
    try {
      folder = inside.add(DataFolder.open(setup, threads.checkpoints(), lifetime.stopRequest()));
    } catch (CancellationException stopped) {
      LOG.info("{}", stopped.getMessage());
      return;
    }
    threads.runtime().workers().execute(Node::warnOfSlowKeys);
    Folders folders = folder.folders();
    var finalizers = new LocalFinalizers(setup.production().finalizerKeys(), mode.safety(folders));
    var chain =
        new Chain(
            setup.chain(),
            threads.runtime(),
            folder.storage(),
            mode.engine(setup.features()),
            finalizers);
    var pool = new TransactionPool(chain, setup.production().pool());
    BlockMaker producer = mode.producer(chain, pool, setup.production());
    var abis = new AbiCache(settings.millis(ChainOptions.ABI_MAX_TIME_MS));
    EventLoopGroup httpLoops = pools.netty("http", settings.integer(HttpOptions.HTTP_THREADS));
    HistoryServices history = inside.add(new HistoryServices(settings, chain, abis, httpLoops));
    var snapshots = new Snapshots(chain, folders.snapshots(), pools.fixed("snapshot", 1));
    var parts =
        new NodeParts(
            setup,
            folders,
            chain,
            abis,
            pool,
            producer,
            network(chain, pool, pools),
            snapshots,
            history);
    // Apart, so that no integrity hash or dry run holds up the answers to transactions.
    int apiThreads = Math.max(2, settings.integer(HttpOptions.HTTP_THREADS));
    Executor slowThreads = pools.fixed("api", apiThreads);
    var api = new Api(parts, pools, slowThreads, pools.fixed("reply", apiThreads));
    inside.onClose(() -> stop(parts, producer, threads));

    watchDisks(
        Stream.concat(
                Stream.of(folders.data(), folders.blocks(), folders.state(), folders.snapshots()),
                history.folders().stream())
            .toList());
    ChainStorage storage = folder.storage();
    long lastLogged =
        storage.log() == null ? chain.view().head().blockNum() : storage.log().range().last();
    snapshots.startAt(lastLogged);
    catchUp(chain, lastLogged);
    if (!lifetime.isEnding()) {
      lifetime.awaitUnlessStopped(history.begin());
    }
    if (lifetime.isEnding() || chain.view().head().blockNum() >= setup.chain().terminateAt()) {
      lifetime.awaitUnlessStopped(snapshots.finished());
      return;
    }
    if (settings.get(ChainOptions.INTEGRITY_HASH_ON_START)) {
      logIntegrityHash("started", chain);
    }

    parts.network().start();
    history.listen();
    List<Route> routes = api.routes();
    producer.start();
    setup
        .http()
        .ifPresent(http ->
            outside
                .add(new HttpServer(http, httpLoops))
                .listen(routes, Version.SHORT, slowThreads, api.onRequest()));
    mode.onStarted(parts, routes, api.onRequest());
    hasStarted = true;
    LOG.info(
        "Nyala {} is running the chain {} at block {}",
        Version.SHORT,
        chain.chainId(),
        chain.view().head().blockNum());
    lifetime.awaitUnlessStopped(
        CompletableFuture.anyOf(
            chain.terminated().thenCompose(_ -> snapshots.finished()), chain.outgrown()));
  }

  private Network network(Chain chain, TransactionPool pool, ThreadPools pools) {
    Executor helpers = pools.fixed("serve", settings.integer(NetOptions.NET_THREADS));
    NettyTransport transport = outside.add(new NettyTransport(clock, helpers, lifetime::fail));
    byte[] nodeId = new byte[Digest.SIZE];
    new SecureRandom().nextBytes(nodeId);
    return new Network(
        chain,
        pool,
        setup.net(),
        transport,
        helpers,
        pools.fixed("verify", Math.max(1, setup.voteThreads())),
        Digest.fromBytes(nodeId));
  }

  private static void warnOfSlowKeys() {
    if (!Secp256k1.isNative()) {
      LOG.warn(
          "libsecp256k1 did not load, so signatures are checked several times more slowly. Point"
              + " java.io.tmpdir at a writable folder that allows execution.");
    }
  }

  private void watchDisks(List<Path> folders) {
    ThreadLoop loop = outside.add(new ThreadLoop("disk", clock, lifetime::fail));
    new DiskMonitor(settings, folders)
        .watch(
            loop,
            reason -> {
              LOG.error("{}", reason);
              lifetime.requestStop();
            });
  }

  private void catchUp(Chain chain, long lastLogged) {
    long first = chain.view().head().blockNum();
    long last = Math.min(setup.chain().terminateAt(), lastLogged);
    if (last > first) {
      LOG.info("Replaying blocks {} to {}", first + 1, last);
    }
    boolean rechecks =
        settings.get(ChainOptions.FORCE_ALL_CHECKS)
            || settings.get(ChainOptions.DISABLE_REPLAY_OPTS);
    try (var _ =
        Progress.ofBlocks(
            "Replaying", last - first, () -> chain.view().head().blockNum() - first)) {
      lifetime.awaitUnlessStopped(
          chain.catchUp(rechecks ? BlockOrigin.LOG_RECHECKED : BlockOrigin.LOG));
    }
  }

  private void stop(NodeParts parts, BlockMaker producer, ChainThreads threads) {
    parts.snapshots().stop();
    // Asked in this order because the chain discards the block that a producer may want to finish.
    CompletableFuture<?> lastBlock = producer.stop();
    CompletableFuture<?> stopped = parts.chain().stop();
    lifetime.await(lastBlock);
    lifetime.await(stopped);
    threads.quiesce();
    if (settings.get(ChainOptions.INTEGRITY_HASH_ON_STOP)) {
      logIntegrityHash("stopped", parts.chain());
    }
  }

  private static void logIntegrityHash(String moment, Chain chain) {
    try (ChainReader reader = chain.readHead()) {
      LOG.info(
          "chain database {} with hash: {} at block {}",
          moment,
          IntegrityHash.of(reader.state(), reader.view().head()),
          reader.view().head().blockNum());
    }
  }
}
