package dev.nyala.httpapi.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.chain.transactions.TransactionRetries;
import dev.nyala.httpapi.Answer;
import dev.nyala.httpapi.ApiChain;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionRoutesTest {
  private static final Name ALICE = Name.of("alice");
  private static final PrivateKey ALICES_KEY = DevelopmentKeys.of(ALICE);

  @AutoClose private final ApiChain node = new ApiChain(_ -> {});
  private final List<Route> routes =
      Stream.of(
              sending(true),
              new BlockRoutes(node.reads).routes(),
              new AuthorizationRoutes(node.reads, true).routes(),
              List.of(
                  new GetAccount(
                          node.reads,
                          () -> node.producer.options().policy().greylist(),
                          node.producer.pool().billing())
                      .route()))
          .flatMap(List::stream)
          .toList();

  private List<Route> sending(boolean isOpen) {
    return sending(isOpen, Optional.empty());
  }

  private List<Route> sending(boolean isOpen, Optional<TransactionRetries> retries) {
    return new SendRoutes(
            node.reads, node.producer.pool(), retries, FailureRemedy.NONE, Runnable::run, isOpen)
        .routes();
  }

  private String creation(PrivateKey signer) {
    return json(creation(signer, ALICE));
  }

  private PackedTransaction creation(PrivateKey signer, Name account) {
    Authority authority = Authority.of(ALICES_KEY.publicKey());
    return PackedTransaction.sign(
        Transaction.of(
            TimePointSec.of(TimePoint.of(node.loop.instant())).plusSeconds(60),
            node.chain.view().head().id(),
            List.of(
                new NewAccount(SystemNames.EOSIO, account, authority, authority)
                    .by(SystemNames.EOSIO))),
        node.chain.chainId(),
        List.of(signer));
  }

  private static String json(PackedTransaction packed) {
    return "{'signatures':['%s'],'compression':0,'packed_context_free_data':'','packed_trx':'%s'}"
        .formatted(packed.signatures().getFirst(), packed.packedTrx().toHex());
  }

  private Answer ask(String name, String body) {
    return node.ask(routes, name, body);
  }

  @Test
  void aSenderReadsItsOwnWriteBeforeAnyBlockIsSigned() {
    assertThat(ask("get_account", "{'account_name':'alice'}").status()).isGreaterThanOrEqualTo(400);
    assertThat(ask("send_transaction", creation(ApiChain.KEY)).status()).isEqualTo(202);
    assertThat(
            ask("get_account", "{'account_name':'alice'}")
                .get("permissions")
                .list(permission -> permission.get("perm_name").string()))
        .containsExactly("active", "owner");
    assertThat(
            ask("get_accounts_by_authorizers", "{'keys':['" + ALICES_KEY.publicKey() + "']}")
                .get("accounts")
                .list(match -> match.get("account_name").name()))
        .containsExactly(ALICE, ALICE);
    assertThat(node.headNum()).isOne();
  }

  @Test
  void anAcceptedTransactionIsInTheNextBlockAndCannotBeSentAgain() {
    String body = creation(ApiChain.KEY);
    Digest id = ask("send_transaction", body).get("transaction_id").digest();
    while (node.headNum() == 1) {
      node.loop.advance(Duration.ofMillis(100));
    }
    Answer block = ask("get_block", "{'block_num_or_id':'" + node.chain.view().head().id() + "'}");
    assertThat(block.get("transactions").list(receipt -> receipt.get("trx").get("id").digest()))
        .containsExactly(id);
    assertThat(ask("get_block_info", "{'block_num':2}").get("id").digest())
        .isEqualTo(block.get("id").digest());
    assertThat(ask("send_transaction", body).error()).endsWith("tx_duplicate");
  }

  @Test
  void aWrongSignatureIsRefused() {
    assertThat(ask("send_transaction", creation(ALICES_KEY)).error())
        .isEqualTo("500 unsatisfied_authorization");
  }

  @Test
  void aNodeThatTakesNoTransactionsExecutesNone() {
    assertThat(node.ask(sending(false), "send_transaction", creation(ApiChain.KEY)).status())
        .isEqualTo(500);
    assertThat(ask("get_account", "{'account_name':'alice'}").status()).isGreaterThanOrEqualTo(400);
  }

  @Test
  void retriesAreRefusedByANodeThatKeepsNone() {
    assertThat(
            ask(
                    "send_transaction2",
                    "{'retry_trx':true,'transaction':" + creation(ApiChain.KEY) + "}")
                .detail())
        .contains("transaction-retry-max-storage-size-gb");
  }

  @Test
  void aRetriedTransactionMayExpireWithinTheSecondAfterTheLimitAndIsTakenOnce() {
    PackedTransaction packed = creation(ApiChain.KEY, ALICE);
    Instant now = node.loop.instant();
    Duration life = Duration.between(now, packed.expiration().toTimePoint().toInstant());
    Function<Duration, TransactionRetries> upTo =
        limit ->
            new TransactionRetries(
                () -> now,
                new TransactionRetries.Settings(1 << 20, limit, limit),
                node.producer.pool(),
                _ -> {});
    assertThatThrownBy(() -> upTo.apply(life.minusSeconds(1)).submit(packed, OptionalLong.empty()))
        .hasMessageContaining("tx_exp_too_far");

    TransactionRetries retries = upTo.apply(life.minusMillis(999));
    assertThat(retries.submit(packed, OptionalLong.empty())).isNotDone();
    String again = "{'retry_trx':true,'transaction':" + json(packed) + "}";
    assertThat(node.ask(sending(true, Optional.of(retries)), "send_transaction2", again).error())
        .isEqualTo("500 tx_duplicate");
  }

  @Test
  void aDryRunNeedsNoRoomInThePendingBlock() {
    try (var busy =
        new ApiChain(
            state ->
                state.update(
                    Tables.RESOURCE_STATE,
                    ResourceLimits.totals(state)
                        .withPendingUsage(
                            0, ResourceLimits.config(state).cpuLimitParameters().max())))) {
      assertThat(
              new TransientTransactions(busy.chain, true)
                  .dryRun(
                      creation(ApiChain.KEY, ALICE), ProducerPolicy.DEFAULT, CpuBudget.UNLIMITED)
                  .error())
          .isNull();
    }
  }

  @Test
  void aFailureNamesItsAction() {
    String place = "eosio <= eosio::newaccount pending console output: ";
    String body = json(creation(ApiChain.KEY, SystemNames.EOSIO));
    Json stack =
        ask("send_transaction2", "{'transaction':" + body + "}")
            .get("processed")
            .get("except")
            .get("stack");
    assertThat(stack.elements().getLast().get("data").get("action").text()).isEqualTo("newaccount");
    assertThat(ask("push_transactions", "[" + body + "]").json().toJson()).contains(place);

    Route send = routes.getFirst();
    for (boolean isVerbose : List.of(true, false)) {
      CompletableFuture<Reply> reply =
          send.answer(Bytes.ofUtf8(body.replace('\'', '"')), isVerbose);
      node.loop.advance(Duration.ofMillis(100));
      assertThat(reply.resultNow().buffer().toUtf8().contains(place)).isEqualTo(isVerbose);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "99, 400 unknown_block_exception",
    "abcd, 400 unknown_block_exception",
    "latest, 500 block_id_type_exception"
  })
  void aBlockThatIsNotThereIsToldFromAMalformedName(String block, String error) {
    assertThat(ask("get_block", "{'block_num_or_id':'" + block + "'}").error()).isEqualTo(error);
  }
}
