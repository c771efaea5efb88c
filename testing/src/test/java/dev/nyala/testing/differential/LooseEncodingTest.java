package dev.nyala.testing.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.Json;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Transactions and blocks in forms that nodeos may read, but would not write. */
@ExtendWith(QuietLogs.class)
class LooseEncodingTest {
  private static final int REQUESTS = 1_000;

  /**
   * If the generators change, take the new hashes only from a run of the other test that passes.
   */
  @ParameterizedTest
  @CsvSource({
    "1, eee00026a3af3588e49c764537810b602deac1057384e62be409f2f7d7c12c95",
    "2, b0f820f52faf55a640ab633acd0e6e18ac8f9460707ec5df92dd77a099ec46c9"
  })
  void theFirstSeedsGetTheAnswersThatNodeosGave(long seed, String hash) {
    var chain = new LooseChain(seed, REQUESTS);
    String outcomes =
        chain.exchanges.stream().map(LooseChain.Exchange::outcome).collect(joining("\n"));

    var follower = new ScriptedChain(List.of(), _ -> {});
    List<SignedBlock> loose = chain.looseBlocks();
    loose.stream().skip(1).forEach(follower::receive);
    assertThat(follower.integrityHash()).isEqualTo(chain.integrityHash());
    assertThat(Digest.of(Bytes.ofUtf8(outcomes + chain.integrityHash()))).hasToString(hash);
  }

  @Test
  void stateHistoryGivesALooseBlockAsNodeosWouldPackIt() {
    var chain = new LooseChain(2, 100);
    List<Bytes> loose = chain.looseBlocks().stream().map(SignedBlock::packed).toList();
    List<Bytes> plain = chain.blocks.stream().map(SignedBlock::packed).toList();
    assertThat(loose).isNotEqualTo(plain).map(SignedBlock::canonical).isEqualTo(plain);
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosAnswersAlikeAndReplaysTheBlocks(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path work)
      throws Exception {
    var totals = new TreeMap<String, Integer>();
    var differences = new ArrayList<String>();
    for (long seed : Seeds.orFirst(2).toArray()) {
      var chain = new LooseChain(seed, REQUESTS);
      try (Nodeos nodeos = Nodeos.serving(work.resolve("api-" + seed), chain.prologue)) {
        for (LooseChain.Exchange exchange : chain.exchanges) {
          String theirs = outcome(nodeos, exchange.request());
          totals.merge(theirs.contains(" ") ? "passed" : theirs, 1, Integer::sum);
          if (!theirs.equals(exchange.outcome())) {
            differences.add(
                "nodeos " + theirs + ", Nyala " + exchange.outcome() + ": " + exchange.request());
          }
        }
      }
      if (!Nodeos.replay(work.resolve("replay-" + seed), chain.looseBlocks())
          .contains(chain.integrityHash().toString())) {
        differences.add("another hash in " + work.resolve("replay-" + seed));
      }
    }
    System.out.println(totals);
    assertThat(String.join("\n", differences)).isEmpty();
  }

  /** Tries again if the machine was too busy. */
  private static String outcome(Nodeos nodeos, String request)
      throws IOException, InterruptedException {
    for (int tries = 1; ; tries++) {
      Json reply = nodeos.post("chain/send_transaction", request);
      if (reply.has("processed")) {
        return reply.get("transaction_id").text()
            + " "
            + reply.get("processed").get("receipt").get("net_usage_words").text();
      }
      long code = reply.get("error").get("code").int64();
      if (tries == 5 || code != ErrorCode.TX_CPU_USAGE_EXCEEDED.code()) {
        return Long.toString(code);
      }
    }
  }
}
