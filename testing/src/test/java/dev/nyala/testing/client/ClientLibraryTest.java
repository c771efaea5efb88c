package dev.nyala.testing.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.BlockPosition;
import dev.nyala.client.ChainClient;
import dev.nyala.client.ShipBlock;
import dev.nyala.client.ShipReader;
import dev.nyala.client.Signer;
import dev.nyala.node.command.Main;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The library against a development chain whose blocks the test makes. */
@Timeout(300)
class ClientLibraryTest {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Name TOKEN = Name.of("eosio.token");
  private static final Name ALICE = Name.of("alice");
  private static final Signer SIGNER =
      Signer.of(List.of(DevelopmentKeys.of(ALICE), DevelopmentKeys.of(TOKEN)));

  private static ChildJvm node;
  private static ApiConnection api;
  private static ChainClient chain;
  private static URI history;

  @BeforeAll
  static void startChain(@TempDir Path folder) throws IOException, InterruptedException {
    String address = "127.0.0.1:" + ChildJvm.freePort();
    history = URI.create("ws://127.0.0.1:" + ChildJvm.freePort());
    api = ApiConnection.to(address);
    chain = new ChainClient(api);
    node =
        new ChildJvm(
            Main.class,
            List.of(
                "dev",
                "--manual",
                "--data-dir=" + folder.resolve("chain"),
                "--http-server-address=" + address,
                "--state-history-endpoint=" + history.getAuthority()),
            folder.resolve("log"));
    node.start();
    while (!Files.readString(folder.resolve("log")).contains("Ready")) {
      node.assertRunning();
      Thread.sleep(Duration.ofMillis(100));
    }
  }

  @AfterAll
  static void stopChain() {
    node.close();
  }

  @Test
  void aTransferIsSignedSentAndSeenInTheStream() throws IOException, InterruptedException {
    try (ShipReader reader =
        ShipReader.from(
            history,
            head() + 1,
            Set.of(ShipReader.Option.BLOCKS, ShipReader.Option.TRACES, ShipReader.Option.DELTAS))) {
      Json sent = transfer("1.0000 SYS");
      produceBlock();
      ShipBlock block = reader.next(PATIENCE);

      assertThat(chain.balances(TOKEN, Name.of("bob")))
          .containsExactly(Asset.of("1000001.0000 SYS"));
      assertThat(block.block().orElseThrow().id()).isEqualTo(block.position().id());
      assertThat(block.traces().getLast().elements().getLast().get("id").digest())
          .isEqualTo(sent.get("transaction_id").digest());
      Json rows =
          block.deltas().stream()
              .map(pair -> pair.elements().getLast())
              .filter(delta -> delta.get("name").text().equals("contract_row"))
              .findFirst()
              .orElseThrow()
              .get("rows");
      assertThat(
              rows.list(
                  row ->
                      block
                          .decodeRow("contract_row", row.get("data").hex())
                          .elements()
                          .getLast()
                          .get("scope")
                          .text()))
          .containsExactlyInAnyOrder("alice", "bob");
    }
  }

  @Test
  void aRefusalHasItsCodeAndItsReason() {
    assertThatThrownBy(() -> transfer("2000000.0000 SYS"))
        .isInstanceOfSatisfying(
            ApiException.class,
            refusal -> assertThat(refusal.is(ErrorCode.EOSIO_ASSERT_MESSAGE)).isTrue())
        .hasMessageContaining("overdrawn balance");
  }

  @Test
  void aTableIsReadPastItsFirstPage() {
    Name carol = Name.of("carol");
    for (int batch = 0; batch < 11; batch++) {
      var actions = new ArrayList<Action>();
      for (int i = 100 * batch; i < 100 * (batch + 1); i++) {
        String code =
            "T" + (char) ('A' + i / 676) + (char) ('A' + i / 26 % 26) + (char) ('A' + i % 26);
        actions.add(action("create", TOKEN, JsonObject.arrayOf(ALICE, "1 " + code)));
        actions.add(action("open", ALICE, JsonObject.arrayOf(carol, "0," + code, ALICE)));
      }
      chain.transact(SIGNER, actions);
      produceBlock();
    }
    assertThat(chain.rows(TOKEN, carol, Name.of("accounts")).map(Json::toJson))
        .hasSize(1_101)
        .doesNotHaveDuplicates();
  }

  @Test
  void aScopeOfDigitsIsAName() {
    Name digits = Name.of("111111111111");
    Authority authority = Authority.of(PermissionLevel.active(ALICE));
    chain.transact(
        SIGNER,
        List.of(
            new NewAccount(ALICE, digits, authority, authority)
                .toAction(PermissionLevel.active(ALICE)),
            action("open", ALICE, JsonObject.arrayOf(digits, "4,SYS", ALICE))));
    produceBlock();
    assertThat(chain.rows(TOKEN, digits, Name.of("accounts"))).hasSize(1);
  }

  @Test
  void aReaderOfIrreversibleBlocksWaitsForFinality() throws IOException, InterruptedException {
    produceBlock();
    long last = head();
    try (ShipReader reader =
        ShipReader.from(history, last, Set.of(ShipReader.Option.IRREVERSIBLE_ONLY))) {
      assertThatThrownBy(() -> reader.next(Duration.ofMillis(300))).isInstanceOf(IOException.class);
      while (chain.info().lastIrreversibleBlockId().blockNum() < last) {
        produceBlock();
      }
      assertThat(reader.next(PATIENCE).position().number()).isEqualTo(last);
    }
  }

  @Test
  void anEmptyCursorIsRefused() {
    assertThatThrownBy(() -> ShipReader.resuming(history, List.of(), Set.of()))
        .hasMessageContaining("ShipReader.from");
  }

  @Test
  void theReaderGoesOnAfterALostConnectionAndFromACursorAcrossForks()
      throws IOException, InterruptedException {
    JsonObject saved = JsonObject.of("id", api.call("/v1/dev/save").get("id"));
    long first = head() + 1;
    produceBlock();
    produceBlock();
    List<BlockPosition> cursor;
    try (ShipReader reader = ShipReader.from(history, first, Set.of())) {
      for (long number = first; number <= first + 1; number++) {
        assertThat(reader.next(PATIENCE).position().number()).isEqualTo(number);
      }
      replaceHead(saved, 10);
      assertThat(reader.next(PATIENCE).position())
          .isEqualTo(new BlockPosition(first, chain.info().headBlockId()));
      cursor = reader.cursor();
    }
    try (ShipReader reader = ShipReader.resuming(history, cursor, Set.of())) {
      replaceHead(saved, 20);
      assertThat(reader.next(PATIENCE).position())
          .isEqualTo(new BlockPosition(first, chain.info().headBlockId()));
      assertThatThrownBy(() -> reader.next(Duration.ofMillis(300))).isInstanceOf(IOException.class);
      produceBlock();
      assertThat(reader.next(PATIENCE).position().number()).isEqualTo(first + 1);
    }
  }

  @Test
  void aCursorOfAnotherChainIsRefused() {
    try (ShipReader reader =
        ShipReader.resuming(history, List.of(new BlockPosition(5, Digest.ZERO)), Set.of())) {
      assertThatThrownBy(() -> reader.next(PATIENCE)).hasMessageContaining("does not follow");
    }
  }

  /** A revert also closes every state-history connection. */
  private static void replaceHead(JsonObject saved, int seconds) {
    api.call("/v1/dev/revert", saved);
    api.call("/v1/dev/advance_time", JsonObject.of("seconds", seconds));
  }

  private static Json transfer(String quantity) {
    return chain.transact(
        SIGNER,
        List.of(
            action(
                "transfer",
                ALICE,
                JsonObject.of("from", ALICE)
                    .with("to", "bob")
                    .with("quantity", quantity)
                    .with("memo", ""))));
  }

  private static Action action(String name, Name actor, JsonContent data) {
    return chain.abis().action(TOKEN, Name.of(name), List.of(PermissionLevel.active(actor)), data);
  }

  private static long head() {
    return chain.info().headBlockId().blockNum();
  }

  private static void produceBlock() {
    api.call("/v1/dev/produce_blocks");
  }
}
