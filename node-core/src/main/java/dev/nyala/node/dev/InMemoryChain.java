package dev.nyala.node.dev;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.inspect.Inspector;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.node.fork.Fork;
import dev.nyala.platform.threads.Futures;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.genesis.Genesis;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A development chain whose work is done by the thread that waits for it. */
public final class InMemoryChain implements AutoCloseable {
  private static final ChainSettings SETTINGS =
      new ChainSettings(
          ReadMode.HEAD, false, Set.of(), Map.of(), true, true, ChainSettings.NO_BLOCK_LIMIT);
  private static final PoolSettings POOL =
      new PoolSettings(
          64 << 20,
          true,
          0,
          ProducerPolicy.DEFAULT_MAX_SIGNATURE_SIZE,
          0,
          0,
          SignatureCheck.SKIPPED,
          SubjectiveBilling.Settings.OFF);
  private static final RuntimeOptions OPTIONS =
      new RuntimeOptions(-1, -1, 0, OptionalInt.empty(), ProducerPolicy.DEFAULT);

  /** When a chain from genesis begins, so that tests repeat. */
  public static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private final Database database;

  private final Inspector inspector;
  private final Optional<Fork> fork;

  /** Outlives a revert, so that contracts stay compiled. */
  private final ExecutionServices services;

  private final DevSavepoints<ChainStart.Resumption> saves = new DevSavepoints<>();
  private DevChain dev;
  private boolean isClosed;

  private InMemoryChain(Database database, Instant start, Optional<Fork> fork) {
    this.database = database;
    this.fork = fork;
    inspector = new Inspector(fork.map(Fork::clock).orElseGet(ExecutionClock::system));
    services = DevServices.create(FeatureCatalog.DEFAULT.withKeyValueTables(), inspector);
    dev = open(ChainStart.Resumption.atCheckpoint(database), start);
  }

  private DevChain open(ChainStart.Resumption from, Instant start) {
    var loop = new ManualLoop(start);
    var chain =
        new Chain(
            SETTINGS,
            ChainRuntime.on(loop),
            new ChainStorage(database, null, null),
            services,
            DevKeys.finalizers(),
            from);
    chain.subscribe(saves);
    var producer = new Producer(chain, new TransactionPool(chain, POOL), OPTIONS);
    inspector.watch(chain, producer.pool());
    var schedule =
        new DevSchedule(producer, DevClock.standingAt(start), new BlockPace(false, false));
    var waiter = new Worker(loop);
    waiter.await(chain.catchUp(BlockOrigin.LOG));
    producer.start(schedule);
    return new DevChain(schedule, waiter, inspector, fork.isPresent());
  }

  /** One whose last block is at this time. */
  public static InMemoryChain fromGenesis(Instant time) {
    return fromGenesis(
        time, Stream.of(DevelopmentKeys.ACCOUNTS.split(",", -1)).map(Name::of).toList());
  }

  static InMemoryChain fromGenesis(Instant time, List<Name> accounts) {
    Database database = Database.inMemory(Tables.SCHEMA);
    ChainStart.fromGenesis(database, Genesis.defaults());
    var chain = new InMemoryChain(database, time.minus(BootSequence.SPAN), Optional.empty());
    new BootSequence(chain.dev).run(accounts);
    chain.dev.advanceTo(time);
    return chain;
  }

  public static InMemoryChain fromSnapshot(Path file) {
    Database database = Database.inMemory(Tables.SCHEMA);
    try (var input = SnapshotInput.open(file)) {
      ChainStart.fromSnapshot(database, input, DevKeys::takeOver);
    }
    return new InMemoryChain(
        database,
        ChainStart.of(database).orElseThrow().block().timestamp().toInstant(),
        Optional.empty());
  }

  /** One that goes on from the fork's block, at its time. It takes over the fork. */
  public static InMemoryChain forking(Fork fork) {
    try {
      Database database =
          Database.open(Tables.SCHEMA, fork.under(new MemoryStore()), Runnable::run);
      fork.start(database, DevKeys::takeOver);
      return new InMemoryChain(database, fork.point().time().toInstant(), Optional.of(fork));
    } catch (RuntimeException failure) {
      fork.close();
      throw failure;
    }
  }

  /** The chain until the next revert. */
  public DevChain dev() {
    if (isClosed) {
      throw new IllegalStateException("This chain has been closed");
    }
    return dev;
  }

  public Inspector inspector() {
    return inspector;
  }

  /** Runs the transactions that have been submitted, and gives those that succeed their block. */
  void settle() {
    DevChain.Waiter waiter = dev().waiter();
    waiter.await(CompletableFuture.completedFuture(this));
    waiter.await(dev.schedule().flush());
  }

  /** Returns the id by which to revert to the present state. Nothing is copied. */
  public long save() {
    settle();
    ChainView view = dev.chain().view();
    var here = new ChainStart.Resumption(view.chainId(), view.head(), view.headRoot());
    return saves.add(view.head().blockNum(), here).id();
  }

  /**
   * Opens a new chain on a saved state, which executes no block, and forgets the later saves.
   *
   * @throws IllegalArgumentException if no saved state has this id
   */
  public void revert(long id) {
    ChainStart.Resumption target = saves.beginRevert(id).state();
    try {
      dev().waiter().await(dev.schedule().producer().stop());
      dev = open(target, target.block().timestamp().toInstant());
    } finally {
      saves.endRevert();
    }
  }

  private record Worker(ManualLoop loop) implements DevChain.Waiter {
    @Override
    @CanIgnoreReturnValue
    public <T> T await(CompletableFuture<T> work) {
      loop.runDue();
      if (!work.isDone()) {
        throw new IllegalStateException("The transaction does not fit in a block");
      }
      return Futures.await(work, new CompletableFuture<>());
    }
  }

  @Override
  public void close() {
    if (!isClosed) {
      isClosed = true;
      database.close();
      fork.ifPresent(Fork::close);
    }
  }
}
