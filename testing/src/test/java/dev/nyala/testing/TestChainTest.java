package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TestChainTest {
  private static final Path ROOT = Path.of(System.getProperty("nyala.root"));

  @AutoClose final TestChain chain = TestChain.start();

  private void deployNotebook() {
    chain.deploy("notebook", TicTacToeTest.EXAMPLES.resolve("notebook"));
    chain.deploy("counter", TicTacToeTest.EXAMPLES.resolve("notebook/notebook.wasm"));
  }

  private static Call transfer(String from, String to, String quantity) {
    return Call.of(
            "eosio.token",
            "transfer",
            "[\"%s\", \"%s\", \"%s\", \"\"]".formatted(from, to, quantity))
        .by(from);
  }

  private TransactionFailedException failureOf(Call... calls) {
    return assertThrows(TransactionFailedException.class, () -> chain.push(calls));
  }

  @Test
  void theSameCallCanBePushedTwiceAndEachGetsABlock() {
    long before = chain.blockNumber();
    Receipt first = chain.push(transfer("alice", "bob", "1.0000 SYS"));
    Receipt second = chain.push(transfer("alice", "bob", "1.0000 SYS"));
    assertThat(List.of(first.blockNumber(), second.blockNumber(), chain.blockNumber()))
        .containsExactly(before + 1, before + 2, before + 2);
    assertThat(first.id()).isNotEqualTo(second.id());
    assertThat(chain.balances("bob")).containsExactly("1000002.0000 SYS");
    assertThat(chain.rows("eosio.token", "SYS", "stat").getFirst())
        .hasToString(
            "{\"supply\":\"5000000.0000 SYS\",\"max_supply\":\"100000000000.0000"
                + " SYS\",\"issuer\":\"eosio\"}");
  }

  @Test
  void aRevertBringsBackRowsBlockNumberAndTimeAsOftenAsAsked() {
    chain.push(transfer("alice", "bob", "1.0000 SYS"));
    long blockNumber = chain.blockNumber();
    Instant time = chain.time();
    long saved = chain.save();
    for (int round = 0; round < 3; round++) {
      chain.push(transfer("alice", "bob", "2.0000 SYS"));
      long later = chain.save();
      chain.advanceTime(Duration.ofDays(400));
      chain.produceBlocks(10);
      chain.revert(later);
      assertThat(chain.balances("bob")).containsExactly("1000003.0000 SYS");

      chain.revert(saved);
      assertThat(chain.balances("bob")).containsExactly("1000001.0000 SYS");
      assertThat(chain.blockNumber()).isEqualTo(blockNumber);
      assertThat(chain.time()).isEqualTo(time);
      assertThatThrownBy(() -> chain.revert(later)).hasMessageContaining("no saved state");
    }
  }

  @Test
  void aReceiptListsNotificationsAndInlineActionsAsTheyRan() {
    deployNotebook();
    Receipt receipt =
        chain.push(
            Call.of("notebook", "upsert", "[\"alice\", \"18446744073709551615\", 0]")
                .by("alice@owner"));
    assertThat(receipt.actions())
        .containsExactly(
            "notebook <- notebook::upsert",
            "notebook <- notebook::notify",
            "alice <- notebook::notify",
            "counter <- counter::count");
    assertThat(receipt.console()).isEqualTo("noted for alice");
    Value datum = chain.rows("notebook", "notebook", "notes").getFirst().get("datum");
    assertThat(datum.asBigInteger()).isEqualTo(BigInteger.TWO.pow(64).subtract(BigInteger.ONE));
    assertThatThrownBy(datum::asLong).hasMessageContaining("asBigInteger");
  }

  @Test
  void aFailureExplainsItselfAndChangesNothing() {
    deployNotebook();
    long before = chain.blockNumber();
    TransactionFailedException failure =
        failureOf(
            transfer("alice", "notebook", "1.0000 SYS"),
            transfer("bob", "alice", "2000000.0000 SYS"));
    assertThat(failure.errorName()).isEqualTo("eosio_assert_message_exception");
    assertThat(failure.errorCode()).isEqualTo(3050003);
    assertThat(failure.reason()).isEqualTo("overdrawn balance");
    assertThat(failure.console()).isEqualTo("received 10000");
    assertThat(failure.getMessage())
        .containsSubsequence(
            "overdrawn balance",
            "stack of eosio.token",
            "eosio_assert",
            "debit",
            "transfer",
            "apply",
            "\n    notifies notebook\n      | received 10000\n      notebook::notify",
            "\n  FAILED eosio.token::transfer [bob@active]",
            "(not run) notifies alice");
    assertThat(chain.balances("alice")).containsExactly("1000000.0000 SYS");
    assertThat(chain.blockNumber()).isEqualTo(before);
  }

  @Test
  void trapsAndEndlessLoopsNameTheirFunction() {
    deployNotebook();
    assertThat(failureOf(Call.of("notebook", "peek", "[4000000000]").by("alice")).getMessage())
        .containsSubsequence("out of bounds", "at function", "peek");
    TransactionFailedException endless = failureOf(Call.of("notebook", "spin", "{}").by("alice"));
    assertThat(endless.errorName()).isEqualTo("tx_cpu_usage_exceeded");
    assertThat(endless.getMessage()).containsSubsequence("stack of notebook", "spin");
  }

  @Test
  void theKeyValueSectionsOfAFirstSnapshotCanBeRead() {
    Path file = ROOT.resolve("testing/src/test/resources/dev/nyala/testing/key-values-v1.bin.gz");
    try (var restored = TestChain.fromSnapshot(file)) {
      String longKey = "61".repeat(1_000);
      Receipt found = restored.push(run(step("get", longKey), step("getdata", "")));
      assertThat(found.console().lines().map(String::strip)).containsExactly("1 2", "2 cafe");
      assertThatThrownBy(() -> restored.push(run(step("set", longKey + "61"))))
          .hasMessageContaining("the chain allows 1000");
    }
  }

  private static Call run(String... steps) {
    return Call.of("store", "run", "[[" + String.join(",", steps) + "]]").by("store");
  }

  private static String step(String op, String key) {
    return """
        {"op": "%s", "contract": "store", "payer": "store", "a": 0, "b": 0, "key": "%s", "value": ""}"""
        .formatted(op, key);
  }

  @Test
  void onlyThoseNamedHaveAuthorized() {
    assertThat(failureOf(transfer("alice", "bob", "1.0000 SYS").by("bob")).errorName())
        .isEqualTo("missing_auth_exception");
  }

  @Test
  void timeMovesOnlyWithBlocks() {
    deployNotebook();
    chain.advanceTime(Duration.between(chain.time(), Instant.parse("2040-06-01T00:00:00Z")));
    chain.produceBlocks(3);
    assertThat(chain.time()).isEqualTo("2040-06-01T00:00:01.500Z");
    Call now = Call.of("notebook", "now", "{}");
    assertThat(chain.query(now).returnValue().asText()).isEqualTo("2040-06-01T00:00:02.000");
    assertThat(chain.push(now.by("alice")).returnValue().asText())
        .isEqualTo("2040-06-01T00:00:02.000");
  }

  @Test
  void proposedProducersDoNotStopTheChain() {
    chain.push(
        Call.of(
                "eosio",
                "setprods",
                """
                [[{"producer_name": "bob", "authority": ["block_signing_authority_v0", {"threshold": 1, "keys": [{"key": "%s", "weight": 1}]}]}]]\
                """
                    .formatted(PrivateKey.generate(KeyType.K1).publicKey()))
            .by("eosio"));
    long before = chain.blockNumber();
    chain.produceBlocks(40);
    assertThat(chain.blockNumber()).isEqualTo(before + 40);
  }

  @Test
  void theBiosContractSetsLimitsAndKeepsAbiHashes() {
    chain.createAccounts("frank");
    chain.push(Call.of("eosio", "setalimits", "[\"frank\", 4000, -1, -1]").by("eosio"));
    assertThat(
            assertThrows(
                    TransactionFailedException.class,
                    () -> chain.deploy("frank", TicTacToeTest.EXAMPLES.resolve("notebook")))
                .errorName())
        .isEqualTo("ram_usage_exceeded");
    assertThat(failureOf(Call.of("eosio", "setpriv", "[\"frank\", 1]").by("frank")).errorName())
        .isEqualTo("missing_auth_exception");
    chain.push(
        Call.of("eosio", "reqactivated", "[\"" + Feature.SAVANNA.digest() + "\"]").by("frank"));
    assertThat(chain.rows("eosio", "eosio", "abihash"))
        .extracting(row -> row.get("owner").asText())
        .contains("eosio.token");
  }

  @Test
  void mistakesInTheTestAreToldApartFromFailedTransactions() {
    Map<String, Runnable> mistakes =
        Map.of(
            "has no action pay", () -> chain.push(Call.of("eosio.token", "pay", "{}").by("alice")),
            "bob has no ABI", () -> chain.rows("bob", "bob", "games"),
            "has no table games", () -> chain.rows("eosio.token", "bob", "games"),
            "holds no .wasm file", () -> chain.deploy("game", ROOT.resolve("docs")),
            "must lie after", () -> chain.advanceTime(Duration.ofSeconds(-1)),
            "has no field amount",
                () -> chain.rows("eosio.token", "bob", "accounts").getFirst().get("amount"));
    mistakes.forEach(
        (message, mistake) ->
            assertThatThrownBy(mistake::run)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message));
  }

  @Test
  void theApiNamesNoInternalType() {
    Stream.of(
            TestChain.class,
            Call.class,
            Receipt.class,
            Value.class,
            TransactionFailedException.class)
        .flatMap(type -> Stream.of(type.getMethods()))
        .forEach(
            method ->
                assertThat(method.toGenericString())
                    .doesNotContainPattern("dev\\.nyala\\.(?!testing\\.[A-Z])"));
  }

  @Test
  void theManualShowsTheExampleThatRuns() throws IOException {
    String source =
        Files.readString(
            ROOT.resolve("testing/src/test/java/dev/nyala/testing/TicTacToeTest.java"));
    String example =
        source.substring(
            source.indexOf("// example begins") + "// example begins".length(),
            source.indexOf("// example ends"));
    assertThat(Files.readString(ROOT.resolve("docs/contract-tests.md")))
        .containsIgnoringWhitespaces(example);
  }
}
