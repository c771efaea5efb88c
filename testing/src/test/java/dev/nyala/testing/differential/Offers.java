package dev.nyala.testing.differential;

import static dev.nyala.testing.differential.RandomActions.CALLERS;
import static dev.nyala.testing.differential.RandomActions.COMPUTERS;
import static dev.nyala.testing.differential.RandomActions.USERS;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.AccessLists;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.TestKeys;
import dev.nyala.wasm.kit.Dice;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Offers {@link FaultyTransactions} to a chain that stands at a block, through each way in and
 * under random access lists, and notes the verdicts. None of them changes the chain.
 */
record Offers(Dice dice, RandomChain source) {
  /** The one contract whose deferred transactions are exempt from the lists. */
  static final Name BYPASSING = CALLERS.get(1);

  enum Route {
    SEND_TRANSACTION,
    COMPUTE_TRANSACTION,
    SEND_READ_ONLY_TRANSACTION
  }

  /**
   * A transaction and what became of it.
   *
   * @param verdict an error code or, if it passed, its NET bill and a hash of its actions' data
   */
  record Offer(Route route, PackedTransaction transaction, String verdict) {
    boolean hasPassed() {
      return verdict.contains(" ");
    }
  }

  record Batch(AccessLists lists, List<Offer> offers) {}

  /** Two batches with no lists, one with black lists and one with white lists. */
  List<Batch> batches(int size) {
    return Stream.of(lists(0, 0), lists(0, 0), lists(20, 0), lists(10, 80))
        .map(lists -> new Batch(lists, Stream.generate(() -> offer(lists)).limit(size).toList()))
        .toList();
  }

  static String passed(long netWords, Stream<String> hexData) {
    return netWords + " " + Digest.of(Bytes.ofUtf8(hexData.collect(Collectors.joining(" "))));
  }

  private AccessLists lists(int black, int white) {
    List<Name> accounts =
        Stream.of(
                USERS,
                CALLERS,
                COMPUTERS,
                List.of(SystemNames.EOSIO, Actions.TOKEN, Name.of("eosio.null")))
            .flatMap(List::stream)
            .toList();
    List<AccessLists.ActionName> actions =
        Stream.of(
                "token transfer",
                "eosio linkauth",
                "eosio.null report",
                "callerc run",
                "usera ping")
            .map(text -> text.split(" ", -1))
            .map(words -> new AccessLists.ActionName(Name.of(words[0]), Name.of(words[1])))
            .toList();
    return new AccessLists(
        some(accounts, white),
        some(accounts, black),
        some(accounts, white),
        some(accounts, black / 2),
        some(actions, black),
        some(USERS.stream().map(user -> TestKeys.of(user).publicKey()).toList(), 2 * black),
        Set.of(BYPASSING));
  }

  private <T> Set<T> some(List<T> all, int percent) {
    return all.stream().filter(_ -> dice.percent(percent)).collect(Collectors.toSet());
  }

  private Offer offer(AccessLists lists) {
    Chain chain = source.chain();
    Route route =
        dice.percent(60)
            ? Route.SEND_TRANSACTION
            : dice.percent(50) ? Route.COMPUTE_TRANSACTION : Route.SEND_READ_ONLY_TRANSACTION;
    PackedTransaction transaction =
        new FaultyTransactions(dice, chain.chainId(), chain.view().head(), source.callable())
            .next(route != Route.SEND_READ_ONLY_TRANSACTION);
    ProducerPolicy policy = ProducerPolicy.DEFAULT.withLists(lists);
    var transients = new TransientTransactions(chain, false);
    try {
      TransactionResult result =
          switch (route) {
            case SEND_TRANSACTION -> send(chain, transaction, policy);
            case COMPUTE_TRANSACTION -> transients.dryRun(transaction, policy, CpuBudget.UNLIMITED);
            case SEND_READ_ONLY_TRANSACTION ->
                transients.query(transaction, policy, CpuBudget.UNLIMITED);
          };
      if (result.error() != null) {
        throw result.error();
      }
      Stream<String> data =
          result.trace().actionTraces().stream().map(action -> action.act().data().toHex());
      return new Offer(route, transaction, passed(result.receipt().netUsageWords(), data));
    } catch (ChainException refusal) {
      return new Offer(route, transaction, Long.toString(refusal.errorCode().code()));
    }
  }

  /** The steps of the pool, on a block that is then dropped. */
  static TransactionResult send(Chain chain, PackedTransaction transaction, ProducerPolicy policy) {
    TransactionPool.requireUndelayed(transaction);
    var request =
        TransactionRequest.input(
            transaction, transaction.recoverKeys(chain.chainId()), SignatureCheck.REQUIRED, true);
    BlockTimestamp slot = chain.view().head().timestamp().next();
    try {
      PendingBlock block =
          chain.production().start(slot, 0, List.of(), BlockMode.PRODUCING, policy).pending();
      block.checkFresh(transaction);
      return block.push(request, CpuBudget.billed(100));
    } finally {
      chain.production().abort();
    }
  }
}
