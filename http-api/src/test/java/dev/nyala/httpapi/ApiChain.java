package dev.nyala.httpapi;

import dev.nyala.chain.SteppingClock;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.production.SlotSchedule;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.httpapi.chain.Reads;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.genesis.Genesis;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A chain in memory on which {@code eosio} produces, whose time passes when the test says so. */
public final class ApiChain implements AutoCloseable {
  public static final PrivateKey KEY = PrivateKey.parse(DevelopmentKeys.SYSTEM);
  private static final Genesis GENESIS = Genesis.defaults();

  public final ManualLoop loop = new ManualLoop(GENESIS.initialTimestamp().toInstant());
  public final Chain chain;
  public final Producer producer;
  public final Reads reads;
  private final Database database = Database.inMemory(Tables.SCHEMA);

  /** {@code rows} adds to the state of genesis. */
  public ApiChain(Consumer<StateLayer> rows) {
    ChainStart.fromGenesis(database, GENESIS);
    try (StateLayer layer = database.newLayer(database.checkpointRoot())) {
      rows.accept(layer);
      database.checkpoint(layer.seal(), database.checkpointMetadata()).join();
    }
    database.build(Tables.PERMISSIONS_BY_AUTHORIZER, () -> {});
    chain =
        new Chain(
            ChainSettings.DEFAULT,
            ChainRuntime.on(loop),
            ChainStorage.of(database),
            StandardServices.create(FeatureCatalog.DEFAULT, new SteppingClock()),
            LocalFinalizers.none());
    reads =
        new Reads(chain, new AbiCache(Duration.ofMinutes(1)), new Paging(null), Optional.empty());
    var pool =
        new TransactionPool(
            chain,
            new PoolSettings(
                1 << 20,
                true,
                0,
                16_384,
                0,
                0,
                SignatureCheck.REQUIRED,
                SubjectiveBilling.Settings.OFF));
    producer = new Producer(chain, pool, RuntimeOptions.DEFAULT);
    var schedule =
        new SlotSchedule(
            producer,
            new ProducerSettings(
                Set.of(SystemNames.EOSIO),
                SignatureProviders.of(KEY),
                true,
                false,
                Duration.ZERO,
                0));
    var _ = chain.catchUp(BlockOrigin.LOG).thenRun(() -> producer.start(schedule));
    loop.runDue();
  }

  public Answer ask(List<Route> routes, String name, String body) {
    CompletableFuture<Answer> answer = Answer.ask(routes, name, body);
    loop.runDue();
    return answer.resultNow();
  }

  public long headNum() {
    return chain.view().head().blockNum();
  }

  @Override
  public void close() {
    database.close();
  }
}
