package dev.nyala.node;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ChainThreads;
import dev.nyala.chain.production.Snapshots;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.config.Settings;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.config.options.HttpOptions;
import dev.nyala.failover.Failover;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.server.HttpServer;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.progress.Progress;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.setup.TokenSigner;
import dev.nyala.node.setup.VramSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.node.storage.DiskMonitor;
import dev.nyala.node.storage.Folders;
import dev.nyala.node.storage.ForkDbExport;
import dev.nyala.p2p.wire.NettyTransport;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.ThreadLoop;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.crypto.Secp256k1;
import dev.nyala.statehistory.vram.VramProvider;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link NodeCore} on real threads, adds the HTTP APIs, history and snapshots, and takes it
 * all apart in the reverse order.
 */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final NodeSetup setup;
  private final Settings settings;
  private final Lifetime lifetime;
  private final Mode mode;
  private final InstantSource clock;

  /** Servers and monitors, which are closed before the chain stops. */
  private final Closeables outside = new Closeables();

  /** The chain, and what it feeds or stands on. */
  private final Closeables inside = new Closeables();

  public Node(NodeSetup setup, Lifetime lifetime, Mode mode) {
    this.mode = mode;
    clock = mode.clock();
    this.setup = setup;
    this.lifetime = lifetime;
    settings = setup.settings();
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

  private int executionThreads() {
    return settings
        .get(ChainOptions.EXECUTION_THREADS)
        .map(Long::intValue)
        .orElseGet(ParallelExecution::defaultThreads);
  }

  private void startAndWait() {
    var pools = new ThreadPools(inside, lifetime);
    ChainThreads threads =
        inside.add(
            new ChainThreads(
                clock,
                settings.integer(ChainOptions.CHAIN_THREADS),
                executionThreads(),
                lifetime::fail));
    DataFolder folder;
    try (var _ = HeadStart.forNetwork()) {
      folder =
          inside.add(
              DataFolder.open(
                  setup,
                  DataFolder.lmdb(threads.checkpointWriter(), mode::store),
                  lifetime.stopRequest()));
    } catch (CancellationException stopped) {
      LOG.info("{}", stopped.getMessage());
      return;
    }
    threads.runtime().workers().execute(Node::warnOfSlowKeys);
    for (TokenSigner token : setup.production().tokens()) {
      token.warmUp();
    }
    Folders folders = folder.folders();
    NodeCore core =
        NodeCore.assemble(setup, folder, new SystemHost(threads.runtime(), pools), mode);
    Chain chain = core.chain();
    var abis = new AbiCache(settings.millis(ChainOptions.ABI_MAX_TIME_MS));
    EventLoopGroup httpLoops = pools.netty("http", settings.integer(HttpOptions.HTTP_THREADS));
    HistoryServices history = inside.add(new HistoryServices(setup, chain, abis, httpLoops));
    var snapshots = new Snapshots(chain, folders.snapshots(), pools.fixed("snapshot", 1));
    Optional<VramProvider> vram =
        VramSetup.of(settings)
            .map(
                chosen ->
                    new VramProvider(
                        chosen,
                        chain,
                        core.pool(),
                        abis,
                        pools.fixed("vram-store", 1),
                        pools.fixed("vram", 1)))
            .map(inside::add);
    var parts = new NodeParts(core, abis, snapshots, history, vram);
    // Apart, so that no integrity hash or dry run holds up the answers to transactions.
    int apiThreads = Math.max(2, settings.integer(HttpOptions.HTTP_THREADS));
    Executor slowThreads = pools.fixed("api", apiThreads);
    var api =
        new Api(parts, pools, slowThreads, pools.fixed("reply", apiThreads), lifetime::requestStop);
    inside.onClose(() -> stop(parts, folder, threads));

    watchDisks(
        Stream.concat(
                Stream.of(folders.data(), folders.blocks(), folders.state(), folders.snapshots()),
                history.folders().stream())
            .toList());
    ChainStorage storage = folder.storage();
    long lastLogged =
        storage.log() == null ? chain.view().head().blockNum() : storage.log().range().last();
    snapshots.startAt(lastLogged);
    history.startDeepMind(setup.logging(), lastLogged);
    catchUp(core, lastLogged);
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

    history.listen();
    core.start();
    List<Route> routes = api.routes();

    setup
        .http()
        .ifPresent(
            http ->
                outside
                    .add(new HttpServer(http, httpLoops))
                    .listen(routes, Version.SHORT, slowThreads, api.onRequest()));
    Failover failover = core.failover();
    if (failover != null) {
      outside.onClose(() -> lifetime.await(failover.group().leave()));
    }
    mode.onStarted(parts, routes, api.onRequest());
    LOG.info(
        "Nyala {} is running the chain {} at block {}",
        Version.SHORT,
        chain.chainId(),
        chain.view().head().blockNum());
    lifetime.awaitUnlessStopped(
        CompletableFuture.anyOf(
            chain.terminated().thenCompose(_ -> snapshots.finished()), chain.outgrown()));
  }

  private final class SystemHost implements Host {
    private final ChainRuntime runtime;
    private final ThreadPools pools;

    SystemHost(ChainRuntime runtime, ThreadPools pools) {
      this.runtime = runtime;
      this.pools = pools;
    }

    @Override
    public ChainRuntime chainRuntime() {
      return runtime;
    }

    @Override
    public Executor pool(String name, int threads) {
      return pools.fixed(name, threads);
    }

    @Override
    public Transport transport(Executor helpers) {
      return outside.add(new NettyTransport(clock, helpers, lifetime::fail));
    }

    @Override
    public Digest newNodeId() {
      byte[] id = new byte[Digest.SIZE];
      new SecureRandom().nextBytes(id);
      return Digest.fromBytes(id);
    }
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

  private void catchUp(NodeCore core, long lastLogged) {
    Chain chain = core.chain();
    long first = chain.view().head().blockNum();
    long last = Math.min(setup.chain().terminateAt(), lastLogged);
    if (last > first) {
      LOG.info("Replaying blocks {} to {}", first + 1, last);
    }

    try (var _ =
        Progress.ofBlocks(
            "Replaying", last - first, () -> chain.view().head().blockNum() - first)) {
      lifetime.awaitUnlessStopped(core.catchUp());
    }
  }

  private void stop(NodeParts parts, DataFolder folder, ChainThreads threads) {
    parts.snapshots().stop();
    lifetime.await(parts.core().stop());
    threads.quiesce();
    Chain chain = parts.core().chain();
    if (mode.equals(Mode.ORDINARY)) {
      ForkDbExport.writeAtStop(folder.folders(), chain, requireNonNull(folder.storage().journal()));
    }
    logEnd(chain.view().head());
    if (settings.get(ChainOptions.INTEGRITY_HASH_ON_STOP)) {
      logIntegrityHash("stopped", chain);
    }
  }

  /** Scripts look for these words of nodeos's, to learn where a node stopped. */
  private void logEnd(BlockState head) {
    long last = setup.chain().terminateAt();
    if (head.blockNum() >= last) {
      LOG.info("Block {} reached configured maximum block {}; terminating", head.blockNum(), last);
    }
    LOG.info("Writing chain_head block {} {}", head.blockNum(), head.id());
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
