package dev.nyala.testing.scripted;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.SteppingClock;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.BlockProduction;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.production.OwnBlockStarts;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A chain in memory whose every block a test builds, as whichever producer is scheduled, with every
 * finalizer voting at once.
 */
public final class ScriptedChain {
  public static final Genesis GENESIS =
      new Genesis(
          TimePoint.of("2030-01-01T00:00:00"),
          TestKeys.of(SystemNames.EOSIO).publicKey(),
          ChainConfig.DEFAULT);

  /** What a transaction of the set-up is billed. */
  private static final long CPU_MICROS = 100;

  private final ManualLoop loop = new ManualLoop(GENESIS.initialTimestamp().toInstant());
  private final Map<PublicKey, PrivateKey> signingKeys = new HashMap<>();
  private final Map<Name, Long> lastProduced = new HashMap<>();
  private final Chain chain;
  private final OwnBlockStarts starts;
  private BlockBuilder pending;

  /**
   * Starts at the genesis block.
   *
   * @param officers the accounts that may become producers or finalizers, beside {@code eosio}
   * @param onBlock gets every block, the first included
   */
  public ScriptedChain(List<Name> officers, Consumer<SignedBlock> onBlock) {
    this(ChainDialect.STOCK, officers, onBlock);
  }

  public ScriptedChain(ChainDialect dialect, List<Name> officers, Consumer<SignedBlock> onBlock) {
    this(officers, officers, ChainSettings.DEFAULT, newStorage(dialect), afterGenesis(onBlock));
  }

  /**
   * Goes on from what a storage holds.
   *
   * @param voters the officers whose finalizers vote by themselves
   */
  public ScriptedChain(
      List<Name> officers,
      List<Name> voters,
      ChainSettings settings,
      ChainStorage storage,
      Consumer<AppliedBlock> onBlock) {
    Stream.concat(Stream.of(SystemNames.EOSIO), officers.stream())
        .map(TestKeys::of)
        .forEach(key -> signingKeys.put(key.publicKey(), key));
    chain =
        new Chain(
            settings,
            ChainRuntime.on(loop),
            storage,
            StandardServices.create(FeatureCatalog.DEFAULT, new SteppingClock()),
            new LocalFinalizers(
                voters.stream().map(TestKeys::finalizer).toList(), SafetyStore.none()));
    starts = new OwnBlockStarts(chain);
    chain.subscribe(
        new ChainListener() {
          @Override
          public void onBlockApplied(AppliedBlock applied) {
            lastProduced.put(applied.state().producer(), applied.state().blockNum());
            onBlock.accept(applied);
          }
        });
    var _ = chain.catchUp(BlockOrigin.LOG);
    loop.runDue();
  }

  /** In memory, at the genesis block. */
  public static ChainStorage newStorage(ChainDialect dialect) {
    Database database = Database.inMemory(Tables.SCHEMA);
    ChainStart.fromGenesis(database, GENESIS);
    ChainStart.settleDialect(database, dialect);
    return ChainStorage.of(database);
  }

  private static Consumer<AppliedBlock> afterGenesis(Consumer<SignedBlock> onBlock) {
    onBlock.accept(DposState.genesisBlock(GENESIS));
    return applied -> onBlock.accept(applied.block());
  }

  public Chain chain() {
    return chain;
  }

  public BlockState head() {
    return chain.view().head();
  }

  public Digest integrityHash() {
    try (ChainReader reader = chain.readHead()) {
      return IntegrityHash.of(reader.state(), reader.view().head());
    }
  }

  /** The block being built, which is started in the next slot if there is none. */
  public BlockBuilder pending() {
    return pending != null ? pending : start(0);
  }

  /**
   * Starts a block after leaving some slots empty. It takes whatever a validator would, though no
   * real producer does.
   */
  @CanIgnoreReturnValue
  public BlockBuilder start(int skippedSlots) {
    var slot = new BlockTimestamp(head().timestamp().slot() + 1 + skippedSlots);
    loop.advance(Duration.between(loop.instant(), slot.toInstant()));
    Long previous = lastProduced.get(head().scheduledProducer(slot).producerName());
    int confirmed =
        previous != null && head() instanceof DposState dpos
            ? (int) (head().blockNum() - Math.max(previous, dpos.dposIrreversibleNum()))
            : 0;
    pending = starts.start(slot, confirmed, ProducerPolicy.NONE);
    return pending;
  }

  /** Adds a transaction that must succeed. */
  public void push(List<Action> actions) {
    PackedTransaction packed =
        Actions.sign(chain.chainId(), head(), head().timestamp().toTimePoint(), actions);
    TransactionResult result =
        pending()
            .pending()
            .push(packed, packed.recoverKeys(chain.chainId()), CpuBudget.billed(CPU_MICROS));
    if (result.error() != null) {
      throw result.error();
    }
  }

  public void push(Action... actions) {
    push(List.of(actions));
  }

  public void produce() {
    pending();
    pending = null;
    BlockProduction production = chain.production();
    production.commit(
        production.sign(
            (digest, authority) ->
                authority.keys().stream()
                    .map(entry -> signingKeys.get(entry.key()).sign(digest))
                    .toList()));
    loop.runDue();
  }

  /** Applies another chain's block, which must be valid. */
  public void receive(SignedBlock block) {
    var refusal = chain.offer(block);
    loop.runDue();
    if (refusal.resultNow().isPresent()) {
      throw refusal.resultNow().get();
    }
  }

  public void produceUntil(Predicate<BlockState> isReached) {
    do {
      produce();
    } while (!isReached.test(head()));
  }

  /**
   * Leaves the chain with a system contract that can activate the other features. Call it between
   * blocks.
   */
  public void allowFeatures() {
    starts.scheduleFeatures(List.of(Feature.PREACTIVATE_FEATURE.digest()));
    produce();
    push(Actions.setCode(SystemNames.EOSIO, Actions.contractFile("bios1.wasm")));
    produce();
  }

  public void activateAllFeatures() {
    allowFeatures();
    push(
        FeatureCatalog.DEFAULT.offered().stream()
            .filter(feature -> feature != Feature.PREACTIVATE_FEATURE)
            .map(Actions::activate)
            .toList());
    produce();
    push(Actions.setCode(SystemNames.EOSIO, Actions.contractFile("bios2.wasm")));
    produce();
  }

  public void deployToken() {
    push(Actions.newAccount(Actions.TOKEN));
    push(Actions.setCode(Actions.TOKEN, Actions.contractFile("token.wasm")));
    push(Actions.issueToken());
  }
}
