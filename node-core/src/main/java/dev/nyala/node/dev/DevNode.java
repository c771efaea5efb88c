package dev.nyala.node.dev;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.inspect.Inspection;
import dev.nyala.chain.inspect.Inspector;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.dev.DevControls;
import dev.nyala.httpapi.dev.DevRoutes;
import dev.nyala.httpapi.dev.InspectRoutes;
import dev.nyala.httpapi.dev.RequestForwarder;
import dev.nyala.httpapi.dev.SetupRequest;
import dev.nyala.httpapi.server.HttpServer;
import dev.nyala.node.Lifetime;
import dev.nyala.node.Mode;
import dev.nyala.node.Node;
import dev.nyala.node.NodeParts;
import dev.nyala.node.ThreadPools;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Version;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a development chain as a node. A revert stops that node, cuts its logs and starts another,
 * so no part of a node ever sees an irreversible block undone. Only the HTTP server lives through
 * it.
 */
final class DevNode implements DevControls {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final int STEERING_THREADS = 4;

  private final NodeSetup setup;
  private final DevFolder folder;
  private final Optional<Fork> fork;
  private final BlockPace pace;
  private final Lifetime lifetime;
  private final Terminal terminal;
  private final DevClock clock;
  private final Closeables closing = new Closeables();
  private final ThreadPools pools;
  private final Executor steeringThreads;
  private final RequestForwarder forwarder;

  /** Each with the clock's offset. */
  private final DevSavepoints<Duration> saves = new DevSavepoints<>();

  private final Inspector inspector;

  /** Shared by all runs, so that contracts stay compiled after a revert. */
  private final ExecutionServices services;

  private volatile Run run;

  DevNode(
      NodeSetup setup,
      DevFolder folder,
      Optional<Fork> fork,
      BlockPace pace,
      Lifetime lifetime,
      Terminal terminal) {
    this.setup = setup;
    this.folder = folder;
    this.fork = fork;
    this.pace = pace;
    this.lifetime = lifetime;
    this.terminal = terminal;
    InstantSource wall = InstantSource.system();
    Instant now = wall.instant();
    clock =
        DevClock.behind(
            pace.timed() ? wall : InstantSource.fixed(now),
            fork.map(source -> Duration.between(source.point().time().toInstant(), now))
                .orElse(BootSequence.SPAN));
    inspector = new Inspector(fork.map(Fork::clock).orElseGet(ExecutionClock::system));
    services = DevServices.create(setup.features(), inspector);
    pools = new ThreadPools(closing, lifetime);
    steeringThreads = pools.fixed("dev", STEERING_THREADS);
    forwarder = new RequestForwarder(pools.fixed("dev-waiting", 1));
    run = new Run();
  }

  /**
   * Returns when the chain has been stopped.
   *
   * @param prepare readies the chain before any client can reach it
   * @param onReady is told that they can
   */
  void run(Consumer<DevChain> prepare, Runnable onReady) {
    Run first = run;
    var _ =
        first.started.thenRun(() -> steeringThreads.execute(() -> open(first, prepare, onReady)));
    var withoutServer =
        new NodeSetup(
            setup.settings(),
            setup.logging(),
            setup.genesis(),
            setup.features(),
            setup.chain(),
            setup.blockLog(),
            setup.production(),
            setup.net(),
            setup.history(),
            Optional.empty());
    try (closing) {
      for (Run current = first; current != null; current = successorOf(current)) {
        current.runNode(withoutServer);
      }
    }
  }

  private void open(Run first, Consumer<DevChain> prepare, Runnable onReady) {
    try {
      steer(
          dev -> {
            prepare.accept(dev);
            // A fork keeps its block's time, so that what it reproduces sees the same clock.
            Instant time =
                fork.isPresent() ? dev.time() : InstantSource.system().instant().minusSeconds(1);
            dev.waiter().await(dev.schedule().produceAt(time));
            dev.finalizeThrough(dev.head().blockNum());
            var routes = new ArrayList<>(new DevRoutes(this).routes());
            routes.addAll(new InspectRoutes(inspector, new InspectedRuns(this::inspect)).routes());
            boolean impersonates = setup.production().pool().signatures() == SignatureCheck.SKIPPED;
            first.routes.stream()
                .map(forwarder::lasting)
                .map(route -> impersonates ? DevRoutes.needingNoKeys(route) : route)
                .map(route -> fork.isPresent() ? DevRoutes.onFork(route) : route)
                .forEach(routes::add);
            closing
                .add(new HttpServer(setup.http().orElseThrow(), pools.netty("http", 2)))
                .listen(routes, Version.SHORT, steeringThreads, _ -> {});
          });
      onReady.run();
    } catch (ChainException failure) {
      if (!lifetime.isEnding()) {
        throw failure;
      }
    }
  }

  private @Nullable Run successorOf(Run ended) {
    DevSavepoints.Point<Duration> target = ended.revertTarget;
    if (target == null) {
      return null;
    }
    try {
      if (lifetime.isEnding()) {
        throw stopping();
      }
      folder.cutBackTo(target.blockNum(), ended.dev().chain().chainId(), setup.settings());
      clock.restore(target.state());
      run = new Run();
      ended.successor.complete(run);
      return run;
    } catch (RuntimeException failure) {
      ended.successor.completeExceptionally(failure);
      if (lifetime.isEnding()) {
        return null;
      }
      throw failure;
    }
  }

  @Override
  public synchronized BlockState produce(long count) {
    DevChain dev = run.dev();
    dev.produce(count);
    return dev.head();
  }

  @Override
  public synchronized BlockState advanceTime(UnaryOperator<Instant> target) {
    DevChain dev = run.dev();
    dev.advanceTo(target.apply(dev.time()));
    return dev.head();
  }

  private synchronized Inspection inspect(Function<DevChain, Inspection> work) {
    return work.apply(run.dev());
  }

  @Override
  public synchronized BlockState setUp(SetupRequest request) {
    DevChain dev = run.dev();
    dev.setUp(request);
    return dev.head();
  }

  /** Runs work while nothing else steers the chain. */
  synchronized void steer(Consumer<DevChain> work) {
    work.accept(run.dev());
  }

  @Override
  public synchronized Saved save() {
    DevChain dev = run.dev();
    dev.waiter().await(dev.schedule().flush());
    // On the loop, where no checkpoint can come between reading the head and holding it.
    long id =
        dev.waiter()
            .await(
                dev.chain()
                    .runtime()
                    .loop()
                    .call(() -> saves.add(dev.head().blockNum(), clock.offset())))
            .id();
    return new Saved(id, dev.head());
  }

  @Override
  public synchronized BlockState revert(long id) {
    Run ending = run;
    DevSavepoints.Point<Duration> target = saves.beginRevert(id);
    try {
      ending.dev().finalizeThrough(target.blockNum());
      forwarder.disconnect();
      ending.revertTarget = target;
      ending.own.requestStop();
      Run next = Futures.await(ending.successor, ending.abandoned);
      Futures.await(next.started, next.ended);
      terminal.say("Reverted to block " + target.blockNum() + ".");
      return next.dev().head();
    } finally {
      saves.endRevert();
    }
  }

  private static ChainException stopping() {
    return ErrorCode.PRODUCER.because("the development chain is stopping");
  }

  /** The life of one node. */
  private final class Run implements Mode, ChainListener {
    final Lifetime own = lifetime.child();
    final CompletableFuture<DevChain> started = new CompletableFuture<>();
    final CompletableFuture<Run> successor = new CompletableFuture<>();

    /**
     * These two never succeed. They fail to release threads that wait for a node which has stopped.
     */
    final CompletableFuture<Void> ended = new CompletableFuture<>();

    final CompletableFuture<Void> abandoned = new CompletableFuture<>();

    volatile DevSavepoints.@Nullable Point<Duration> revertTarget;
    volatile List<Route> routes = List.of();
    private @Nullable DevChain dev;

    void runNode(NodeSetup nodeSetup) {
      try {
        new Node(nodeSetup, own, this).run();
      } finally {
        ended.completeExceptionally(stopping());
        if (revertTarget == null || lifetime.isEnding()) {
          abandoned.completeExceptionally(stopping());
        }
      }
    }

    DevChain dev() {
      return Futures.await(started, ended);
    }

    @Override
    public InstantSource clock() {
      return clock;
    }

    @Override
    public ExecutionServices services(FeatureCatalog features) {
      return services;
    }

    @Override
    public CheckpointStore store(CheckpointStore own) {
      return fork.map(source -> source.under(own)).orElse(own);
    }

    /**
     * Keeps no safety file, because after a revert the only finalizer must vote in the same slots
     * again.
     */
    @Override
    public SafetyStore safety(Folders folders) {
      return SafetyStore.none();
    }

    @Override
    public BlockSchedule schedule(Producer producer, ProducerSettings settings) {
      var schedule = new DevSchedule(producer, clock, pace);
      dev = new DevChain(schedule, this::await, inspector, fork.isPresent());
      producer.chain().subscribe(this);
      return schedule;
    }

    private <T> T await(CompletableFuture<T> work) {
      return Futures.await(work, ended);
    }

    @Override
    public void onStarted(NodeParts parts, List<Route> served, Consumer<Route> onRequest) {
      inspector.watch(parts.core().chain(), parts.core().pool());
      terminal.follow(parts.core().chain(), parts.core().pool(), parts.abis());
      routes = served;
      forwarder.connect(served, onRequest);
      started.complete(requireNonNull(dev));
    }

    @Override
    public boolean allowsCheckpoint(long blockNum) {
      return saves.allowsCheckpoint(blockNum);
    }

    @Override
    public void onBlockApplied(AppliedBlock block) {
      if (requireNonNull(dev).chain().database().isCheckpointDue(block.root())
          && saves.forgetAll()) {
        LOG.warn(
            "The changes since the oldest saved state no longer fit in memory, so all saved states"
                + " are forgotten. Give the heap more, such as with NYALA_JAVA_OPTS=-Xmx8g.");
      }
    }
  }
}
