package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Bytes;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.ShipJson;
import dev.nyala.statehistory.format.ShipAbi;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Timeout(120)
class ShipTest {
  @TempDir static Path sharedFolder;
  private static ShipNode served;
  private static List<JsonNode> unfiltered;

  @TempDir Path folder;

  @BeforeAll
  static void applyTheChain() throws Exception {
    served = new ShipNode(sharedFolder);
    served.node.apply(Recording.withForks());
    unfiltered = served.readAll("");
  }

  @AfterAll
  static void stop() throws Exception {
    served.close();
  }

  @Test
  void theAbiIsTheOneThatNodeosSends() {
    assertThat(JsonMapper.shared().readTree(ShipAbi.json(false)))
        .isEqualTo(JsonMapper.shared().readTree(Recording.file("ship-abi.json")));
  }

  @Test
  void everyResultHoldsWhatNodeosSent() {
    JsonNode recorded = Recording.load("ship-recorded");
    for (int number = 2; number <= Recording.LAST; number++) {
      JsonNode expected =
          ShipJson.decode(
                  "result", recorded.get(number == 2 ? "fromGenesis" : "replayed").get(number - 1))
              .get(1);
      JsonNode actual = unfiltered.get(number - 2);
      for (String field : List.of("this_block", "block", "finality_data")) {
        assertThat(actual.get(field))
            .as("%s of block %d", field, number)
            .isEqualTo(expected.get(field));
      }
      assertThat(traces(actual).toString())
          .as("traces of block %d", number)
          .isEqualTo(traces(expected).toString());
      assertThat(ShipJson.rows(actual))
          .as("deltas of block %d", number)
          .containsExactlyInAnyOrderElementsOf(ShipJson.rows(expected));
    }
  }

  @Test
  void anActionFilterKeepsWholeTransactionsAndLeavesDeltasAlone() throws Exception {
    List<JsonNode> filtered = served.readAll("action=token:transfer");
    List<JsonNode> transfers =
        allTraces(unfiltered)
            .filter(
                trace ->
                    trace.findValues("act").stream()
                        .anyMatch(act -> act.get("name").asString().equals("transfer")))
            .toList();
    assertThat(allTraces(filtered)).isNotEmpty().isEqualTo(transfers);
    assertThat(allRows(filtered)).isEqualTo(allRows(unfiltered).toList());
  }

  @Test
  void aContractFilterKeepsTheNotificationsThatTheContractGets() throws Exception {
    assertThat(allTraces(served.readAll("contract=carol")))
        .isNotEmpty()
        .isEqualTo(
            allTraces(unfiltered)
                .filter(trace -> trace.findValuesAsString("receiver").contains("carol"))
                .toList());
  }

  @Test
  void aTableFilterKeepsItsRowsAndTheAccountThatHoldsTheirAbi() throws Exception {
    Stream<ShipJson.Row> wanted =
        allRows(unfiltered)
            .filter(
                row ->
                    row.table().equals("account")
                        ? row.text("name").equals("token")
                        : row.table().startsWith("contract_")
                            && row.text("code").equals("token")
                            && row.text("table").equals("accounts"));
    assertThat(allRows(served.readAll("table=token:accounts&apikey=ignored")))
        .hasSizeGreaterThan(5)
        .isEqualTo(wanted.toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "contract=UPPER",
        "contract=",
        "action=token",
        "table=a:b:c",
        "behind=-1",
        "behind=soon"
      })
  void aBadQueryIsRefusedOverHttp(String query) {
    assertThatThrownBy(() -> served.connect(query)).hasMessageContaining("400 Bad Request");
  }

  @Test
  void aRequestThatCannotBeDecodedEndsOnlyThatConnection() throws Exception {
    ShipClient good = served.connect("");
    ShipClient bad = served.connect("");
    bad.send(Bytes.fromHex("63"));
    bad.closed().join();
    good.assertQuiet();
  }

  @Test
  void aClientThatStaysThreeBlocksBehindNeverSeesAForkOfThree() throws Exception {
    try (var ship = new ShipNode(folder)) {
      int fork = Recording.DPOS_FORK.after();
      ship.node.apply(Recording.between(2, fork));
      ShipClient careful = ship.connect("behind=3").request(fork);
      ship.node.apply(Recording.DPOS_FORK.losers());
      assertThat(careful.through(Recording.block(fork).id())).hasSize(1);
      careful.assertQuiet();
      ship.node.apply(Recording.between(fork + 1, fork + 6));
      assertThat(careful.through(Recording.block(fork + 3).id())).hasSize(3);
    }
  }

  @Test
  void aFollowerHearsWithEachBlockWhatThatMadeIrreversible() throws Exception {
    try (var ship = new ShipNode(folder)) {
      ShipClient follower = ship.connect("").request(2);
      for (int number = 2; number <= 20; number++) {
        ship.node.apply(Recording.between(number, number));
        JsonNode result = follower.through(Recording.block(number).id()).getLast();
        assertThat(result.at("/last_irreversible/block_num").asInt()).isEqualTo(number - 1);
      }
    }
  }

  @Test
  void aForkDoesNotWakeAClientThatWaitsForALaterBlock() throws Exception {
    try (var ship = new ShipNode(folder)) {
      ShipClient waiting = ship.connect("").request(Recording.LAST);
      waiting.assertQuiet();
      ship.node.apply(Recording.withForks());
      assertThat(waiting.through(Recording.block(Recording.LAST).id())).hasSize(1);
    }
  }

  @Test
  void tailsThatACrashCutOffAreFilledInAtTheNextStart() throws Exception {
    try (var ship = new ShipNode(folder)) {
      ship.node.apply(Recording.withForks());
    }
    var random = new Random(7);
    for (LogKind kind : LogKind.values()) {
      try (var log =
          FileChannel.open(
              folder.resolve("state-history/" + kind.fileName() + ".log"),
              StandardOpenOption.WRITE)) {
        log.truncate(random.nextLong(log.size() / 2, log.size()));
      }
    }
    try (var ship = new ShipNode(folder)) {
      ship.node.apply(
          Recording.between(Recording.LAST - 5, Recording.LAST).stream()
              .filter(block -> block.blockNum() > ship.node.chain().view().head().blockNum())
              .toList());
      assertThat(contents(ship.readAll(""))).isEqualTo(contents(unfiltered));
    }
  }

  private static List<List<JsonNode>> contents(List<JsonNode> results) {
    return results.stream()
        .map(
            result ->
                Stream.of("this_block", "traces", "deltas", "finality_data")
                    .map(result::get)
                    .toList())
        .toList();
  }

  private static JsonNode traces(JsonNode result) {
    return ShipJson.decode("transaction_trace[]", result.get("traces"));
  }

  private static Stream<JsonNode> allTraces(List<JsonNode> results) {
    return results.stream().flatMap(result -> traces(result).valueStream());
  }

  private static Stream<ShipJson.Row> allRows(List<JsonNode> results) {
    return results.stream().flatMap(result -> ShipJson.rows(result).stream());
  }
}
