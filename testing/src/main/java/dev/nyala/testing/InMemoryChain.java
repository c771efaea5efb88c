package dev.nyala.testing;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.Database;
import dev.nyala.node.dev.BlockPace;
import dev.nyala.node.dev.BootSequence;
import dev.nyala.node.dev.DevChain;
import dev.nyala.node.dev.DevClock;
import dev.nyala.node.dev.DevKeys;
import dev.nyala.node.dev.DevSchedule;
import dev.nyala.node.dev.DevServices;
import dev.nyala.platform.threads.Futures;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.genesis.Genesis;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A development chain whose work is done by the thread that waits for it. */
final class InMemoryChain implements AutoCloseable {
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

  private final Database database;
  private final ManualLoop loop;
  private final DevChain dev;
  private boolean isClosed;

  private InMemoryChain(Database database, Instant start) {
    this.database = database;
    loop = new ManualLoop(start);
    var chain =
        new Chain(
            SETTINGS,
            ChainRuntime.on(loop),
            new ChainStorage(database, null, null),
            DevServices.create(FeatureCatalog.DEFAULT.withKeyValueTables()),
            DevKeys.finalizers());
    var producer = new Producer(chain, new TransactionPool(chain, POOL), OPTIONS);
    var schedule =
        new DevSchedule(producer, DevClock.standingAt(start), new BlockPace(false, false));
    dev = new DevChain(schedule, this::await);
    await(chain.catchUp(BlockOrigin.LOG));
    producer.start(schedule);
  }

  /** One whose last block is at this time. */
  static InMemoryChain fromGenesis(Instant time) {
    Database database = Database.inMemory(Tables.SCHEMA);
    ChainStart.fromGenesis(database, Genesis.defaults());
    var chain = new InMemoryChain(database, time.minus(BootSequence.SPAN));
    new BootSequence(chain.dev)
        .run(Stream.of(DevelopmentKeys.ACCOUNTS.split(",", -1)).map(Name::of).toList());
    chain.dev.advanceTo(time);
    return chain;
  }

  static InMemoryChain fromSnapshot(Path file) {
    Database database = Database.inMemory(Tables.SCHEMA);
    try (var input = SnapshotInput.open(file)) {
      ChainStart.fromSnapshot(database, input, DevKeys::takeOver);
    }
    return new InMemoryChain(
        database, ChainStart.of(database).orElseThrow().block().timestamp().toInstant());
  }

  DevChain dev() {
    if (isClosed) {
      throw new IllegalStateException("This chain has been closed");
    }
    return dev;
  }

  @CanIgnoreReturnValue
  private <T> T await(CompletableFuture<T> work) {
    loop.runDue();
    if (!work.isDone()) {
      throw new IllegalStateException("The transaction does not fit in a block");
    }
    return Futures.await(work, new CompletableFuture<>());
  }

  @Override
  public void close() {
    if (!isClosed) {
      isClosed = true;
      database.close();
    }
  }
}
