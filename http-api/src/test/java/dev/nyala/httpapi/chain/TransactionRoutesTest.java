package dev.nyala.httpapi.chain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.httpapi.Answer;
import dev.nyala.httpapi.ApiChain;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
    return new SendRoutes(
            node.reads,
            node.producer.pool(),
            Optional.empty(),
            FailureRemedy.NONE,
            Runnable::run,
            isOpen)
        .routes();
  }

  private String creation(PrivateKey signer) {
    Authority authority = Authority.of(ALICES_KEY.publicKey());
    PackedTransaction packed =
        PackedTransaction.sign(
            Transaction.of(
                TimePointSec.of(TimePoint.of(node.loop.instant())).plusSeconds(60),
                node.chain.view().head().id(),
                List.of(
                    new NewAccount(SystemNames.EOSIO, ALICE, authority, authority)
                        .by(SystemNames.EOSIO))),
            node.chain.chainId(),
            List.of(signer));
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
