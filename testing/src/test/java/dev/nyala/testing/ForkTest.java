package dev.nyala.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.node.command.Main;
import dev.nyala.protocol.json.Json;
import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class ForkTest {
  private static final Call PAYMENT =
      Call.of("eosio.token", "transfer", "[\"alice\", \"bob\", \"1.0000 SYS\", \"\"]").by("alice");
  private static final Path NOTEBOOK = TicTacToeTest.EXAMPLES.resolve("notebook");

  private static final List<ChildJvm> NODES = new ArrayList<>();
  private static String url;
  private static long blockOfFive;

  @BeforeAll
  static void startSource(@TempDir Path folder) throws IOException, InterruptedException {
    url = startDev(folder, "--contract=" + NOTEBOOK);
    blockOfFive = setBalance("5.0000 SYS");
    var _ = setBalance("6.0000 SYS");
  }

  private static String startDev(Path folder, String flag)
      throws IOException, InterruptedException {
    String address = "127.0.0.1:" + ChildJvm.freePort();
    var node =
        new ChildJvm(
            Main.class,
            List.of(
                "dev",
                "--manual",
                flag,
                "--data-dir=" + folder.resolve("chain"),
                "--http-server-address=" + address,
                "--state-history-endpoint=127.0.0.1:" + ChildJvm.freePort()),
            folder.resolve("log"));
    NODES.add(node);
    node.start();
    while (!Files.readString(folder.resolve("log")).contains("Ready")) {
      node.assertRunning();
      Thread.sleep(Duration.ofMillis(100));
    }
    return "http://" + address;
  }

  private static long setBalance(String balance) {
    Json body = Json.parse("{\"account\": \"bob\", \"balance\": \"" + balance + "\"}");
    return ApiConnection.to(url).call("/v1/dev/set_balance", body).get("head_block_num").uint32();
  }

  @AfterAll
  static void stopNodes() {
    NODES.forEach(ChildJvm::close);
  }

  @Test
  void aForkGoesOnFromABlockAndLeavesItsSourceAlone() {
    try (TestChain past = TestChain.fork(Source.at(url).atBlock(blockOfFive));
        TestChain present = TestChain.fork(Source.at(url))) {
      assertThat(past.blockNumber()).isEqualTo(blockOfFive);
      long saved = past.save();
      past.push(PAYMENT, PAYMENT);
      assertThat(past.balances("bob")).containsExactly("7.0000 SYS");
      assertThat(present.balances("bob")).containsExactly("6.0000 SYS");
      past.revert(saved);
      assertThat(past.balances("bob")).containsExactly("5.0000 SYS");
    }
  }

  @Test
  void codeThatTheForkDeployedAndDroppedStillRunsOnTheSourcesAccounts() {
    try (TestChain chain = TestChain.fork(Source.at(url))) {
      chain.createAccounts("copy");
      chain.deploy("copy", NOTEBOOK.resolve("notebook.wasm"));
      chain.deploy("copy", TicTacToeTest.EXAMPLES.resolve("tictactoe/tictactoe.wasm"));
      chain.deploy("counter", NOTEBOOK.resolve("notebook.wasm"));
      Call upsert = Call.of("notebook", "upsert", "[\"bob\", 1, 0]").by("bob");
      assertThat(chain.push(upsert).console()).contains("noted for bob");
    }
  }

  @Test
  void aNyalaWithoutPastStateIsForkedAtItsHeadAlone(@TempDir Path folder)
      throws IOException, InterruptedException {
    Source fork = Source.at(startDev(folder, "--fork=" + url));
    try (TestChain chain = TestChain.fork(fork)) {
      chain.push(PAYMENT);
      assertThat(chain.balances("bob")).containsExactly("7.0000 SYS");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TestChain.fork(fork.atBlock(blockOfFive)))
        .withMessageContaining("keeps no past state");
  }

  @Test
  void aFailedFetchIsNeitherAMistakeOfTheRequestNorAMissingTable(@TempDir Path folder)
      throws IOException, InterruptedException {
    String source = startDev(Files.createDirectory(folder.resolve("source")), "--instant");
    ChildJvm sourceNode = NODES.getLast();
    String withProducers =
        """
        {"account": "eosio", "abi": {"version": "eosio::abi/1.1",
          "tables": [{"name": "producers", "type": "name", "index_type": "i64"}]}}
        """;
    ApiConnection.to(source).call("/v1/dev/set_code", Json.parse(withProducers));
    var fork = ApiConnection.to(startDev(folder, "--fork=" + source));
    sourceNode.close();

    Json balance = Json.parse("{\"account\": \"bob\", \"balance\": \"1.0000 SYS\"}");
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> fork.call("/v1/dev/set_balance", balance))
        .withMessageContaining("gives no answer")
        .satisfies(failure -> assertThat(failure.status()).isEqualTo(500));
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> fork.call("/v1/chain/get_producers", Json.parse("{\"limit\": 1}")))
        .withMessageContaining("gives no answer");
  }

  /** The fixture is of a chain like the source here, but with other blocks. */
  @Test
  void aCacheOfVersion1ServesWhatItHasAndTakesNothingFromAnotherChain(@TempDir Path folder)
      throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("fork-v1.mdb.gz"))) {
      Files.copy(in, Files.createDirectories(folder.resolve("fetched")).resolve("data.mdb"));
    }
    try (TestChain chain = TestChain.fork(Source.at(url).cachedIn(folder))) {
      chain.push(PAYMENT);
      assertThat(chain.balances("bob")).containsExactly("1000001.0000 SYS");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> chain.balances("carol"))
          .withMessageContaining("the cache is of block");
    }
  }
}
