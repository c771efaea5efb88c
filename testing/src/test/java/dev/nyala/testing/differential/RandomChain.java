package dev.nyala.testing.differential;

import static dev.nyala.testing.differential.RandomActions.CALLERS;
import static dev.nyala.testing.differential.RandomActions.COMPUTERS;
import static dev.nyala.testing.differential.RandomActions.OFFICERS;
import static dev.nyala.testing.differential.RandomActions.USERS;

import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.host.HostFunction;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.wasm.kit.Dice;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A chain of random transactions that follows from a seed. It activates the features in a random
 * order, and ends on Savanna.
 *
 * <p>A block holds no refused transaction, so {@link Offers} compares refusals. A delayed
 * transaction that fails does get a receipt, so many are delayed while the chain allows it.
 */
final class RandomChain {
  private static final Set<Feature> LAST_FEATURES =
      Set.of(
          Feature.DISABLE_DEFERRED_TRXS_STAGE_1,
          Feature.DISABLE_DEFERRED_TRXS_STAGE_2,
          Feature.SAVANNA);

  private final Dice dice;
  private final ScriptedChain chain;
  private final RandomActions actions;
  private final Administration administration;
  private final Map<String, Long> counts = new TreeMap<>();
  private final Set<String> succeededCalls = new TreeSet<>();
  private List<HostFunctions.Entry> callable = List.of();
  private long receipts;

  RandomChain(long seed, Consumer<SignedBlock> onBlock) {
    dice = new Dice(seed);
    chain = new ScriptedChain(OFFICERS, onBlock);
    actions = new RandomActions(dice);
    administration = actions.administration();
  }

  /** Produces blocks until they hold about this many transactions. */
  void grow(long transactions) {
    grow(transactions, () -> {});
  }

  /** The same, with a call between blocks before each feature is activated, and at the end. */
  void grow(long transactions, Runnable pause) {
    setUp();
    List<Feature> features = FeatureCatalog.DEFAULT.offered();
    for (int step = 1; step < features.size(); step++) {
      Feature next = nextFeature(features);
      runUntil(
          LAST_FEATURES.contains(next)
              ? Math.max(receipts + 1, transactions * 3 / 4)
              : transactions * step / features.size() / 3);
      pause.run();
      chain.push(Actions.activate(next));
      chain.produce();
      deployCallers();
    }
    chain.push(Actions.setCode(SystemNames.EOSIO, Actions.contractFile("bios2.wasm")));
    chain.produce();
    // The first finalizers are refused while a schedule of producers is pending.
    while (!send(
        chain.pending(),
        "officers and parameters",
        Actions.setFinalizers(administration.board()))) {
      chain.produce();
    }
    chain.produce();
    runUntil(transactions);
    chain.produceUntil(SavannaState.class::isInstance);
    pause.run();
  }

  Chain chain() {
    return chain.chain();
  }

  /** The host functions that the callers' contract imports now. */
  List<HostFunctions.Entry> callable() {
    return callable;
  }

  long blocks() {
    return chain.head().blockNum();
  }

  Digest integrityHash() {
    return chain.integrityHash();
  }

  Map<String, Long> counts() {
    return counts;
  }

  /** The host functions that were called in a transaction that succeeded. */
  Set<String> succeededCalls() {
    return succeededCalls;
  }

  private void setUp() {
    chain.allowFeatures();
    chain.deployToken();
    Stream.of(USERS, OFFICERS, COMPUTERS, CALLERS)
        .flatMap(List::stream)
        .map(Actions::newAccount)
        .forEach(chain::push);
    USERS.forEach(user -> chain.push(Actions.transfer(Actions.TOKEN, user, 1_000_000, "")));
    COMPUTERS.forEach(
        account -> chain.push(Actions.setCode(account, GeneratedContracts.computing(dice))));
    chain.push(
        Actions.bios("setpriv", new ByteWriter().writeName(CALLERS.getFirst()).writeBool(true)));
    deployCallers();
  }

  private Feature nextFeature(List<Feature> features) {
    FeatureSet active = chain.head().features();
    List<Feature> ready =
        features.stream()
            .filter(feature -> !active.has(feature) && active.hasDependenciesOf(feature))
            .toList();
    List<Feature> early =
        ready.stream().filter(feature -> !LAST_FEATURES.contains(feature)).toList();
    return dice.pick(early.isEmpty() ? ready : early);
  }

  /** Privileged setters are left to {@link Administration}, whose values do not end the chain. */
  private void deployCallers() {
    chain.produce();
    List<HostFunctions.Entry> linkable =
        HostFunctions.all().stream()
            .filter(each -> each.dialect() == ChainDialect.STOCK)
            .filter(each -> each.feature() == null || chain.head().features().has(each.feature()))
            .filter(
                each ->
                    each.access() != HostFunction.Access.PRIVILEGED
                        || !each.name().startsWith("set_"))
            .toList();
    if (!linkable.equals(callable)) {
      callable = linkable;
      CALLERS.forEach(
          account ->
              chain.push(Actions.setCode(account, GeneratedContracts.callingHost(linkable))));
      chain.produce();
    }
  }

  private void runUntil(long target) {
    while (receipts < target) {
      BlockBuilder block = chain.start(dice.percent(90) ? 0 : dice.below(30));
      runDeferred(block);
      for (int left = dice.below(dice.percent(70) ? 10 : 300); left > 0; left--) {
        tryOne(block);
      }
      if (dice.percent(4)) {
        tryOffice(block);
      }
      chain.produce();
    }
  }

  private void runDeferred(BlockBuilder block) {
    TimePoint now = block.plan().timestamp().toTimePoint();
    List<Digest> due =
        StreamSupport.stream(
                block
                    .state()
                    .ascending(Tables.GENERATED_TRANSACTIONS_BY_DELAY, KeyRange.ALL)
                    .spliterator(),
                false)
            .takeWhile(row -> !row.delayUntil().isAfter(now))
            .limit(250)
            .map(GeneratedTransactionRow::trxId)
            .toList();
    for (Digest id : due) {
      if (block.state().get(Tables.GENERATED_TRANSACTIONS, GeneratedTransactionRow.key(id))
          != null) {
        count("deferred", block.pending().pushDeferred(id, bill()));
      }
    }
  }

  private void tryOne(BlockBuilder block) {
    RandomActions.Choice choice = actions.next(now(), callable);
    if (send(block, choice.kind(), choice.action())) {
      succeededCalls.addAll(choice.hostCalls());
    }
  }

  private void tryOffice(BlockBuilder block) {
    send(
        block,
        "officers and parameters",
        switch (dice.below(3)) {
          case 0 -> administration.parameters();
          case 1 -> Actions.setProducers(administration.board());
          default -> Actions.setFinalizers(administration.board());
        });
  }

  /** Whether it was executed at once. */
  private boolean send(BlockBuilder block, String kind, Action action) {
    boolean mayDelay = !chain.head().features().has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1);
    List<Action> contextFree =
        dice.percent(5)
            ? List.of(
                new Action(
                    dice.pick(USERS), Name.of("nonce"), List.of(), Bytes.wrap(dice.bytes(8))))
            : List.of();
    Transaction transaction =
        new Transaction(
                now(),
                0,
                0,
                dice.percent(95) ? 0 : dice.below(200),
                0,
                mayDelay && dice.percent(40) ? 1 + dice.below(2) : 0,
                contextFree,
                List.of(action),
                List.of())
            .withReference(now().plusSeconds(30 + dice.below(60)), chain.head().id());
    PrivateKey key = TestKeys.of(transaction.firstAuthorizer());
    TransactionResult result =
        block
            .pending()
            .push(
                PackedTransaction.sign(transaction, ScriptedChain.GENESIS.chainId(), List.of(key)),
                Set.of(key.publicKey()),
                bill());
    count(kind, result);
    return result.error() == null && transaction.delaySec() == 0;
  }

  private void count(String kind, TransactionResult result) {
    counts.merge(
        kind + ": " + (result.receipt() == null ? "refused" : result.receipt().status()),
        1L,
        Long::sum);
    receipts += result.receipt() == null ? 0 : 1;
  }

  private CpuBudget bill() {
    return CpuBudget.billed(100 + dice.below(200));
  }

  private TimePointSec now() {
    return TimePointSec.of(chain.head().timestamp().toTimePoint());
  }
}
