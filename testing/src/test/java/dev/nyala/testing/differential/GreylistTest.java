package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.resource.Greylist;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/**
 * An account whose own share of NET is about 150 bytes a day, on a chain that has been idle long
 * enough to lend it a little over three times that.
 */
@ExtendWith(QuietLogs.class)
class GreylistTest {
  private static final Name USER = Name.of("user");
  private static final Name WHALE = Name.of("whale");
  private static final int IDLE_BLOCKS = 1_200;

  /** A transaction's data in bytes, whether its sender is listed, the limit, and the verdict. */
  private record Case(int size, boolean isListed, int limit, String verdict) {}

  private static final List<Case> CASES =
      List.of(
          new Case(0, false, 1_000, "passed"),
          new Case(0, true, 1_000, "passed"),
          new Case(100, true, 1_000, "greylist_net_usage_exceeded"),
          new Case(100, false, 1, "greylist_net_usage_exceeded"),
          new Case(100, false, 2, "passed"),
          new Case(300, false, 2, "greylist_net_usage_exceeded"),
          new Case(300, false, 3, "passed"),
          new Case(500, false, 3, "greylist_net_usage_exceeded"),
          new Case(500, false, 4, "tx_net_usage_exceeded"),
          new Case(500, false, 1_000, "tx_net_usage_exceeded"),
          new Case(500, true, 1_000, "greylist_net_usage_exceeded"));

  private final List<SignedBlock> blocks = new ArrayList<>();
  private final ScriptedChain chain = new ScriptedChain(List.of(), blocks::add);

  GreylistTest() {
    chain.allowFeatures();
    chain.push(Actions.newAccount(USER), Actions.newAccount(WHALE));
    chain.push(netWeight(USER, 1), netWeight(WHALE, 1_200_000_000));
    IntStream.range(0, IDLE_BLOCKS).forEach(_ -> chain.produce());
  }

  @Test
  void theGreylistIsBlamedOnlyWhereItIsTheTighterLimit() {
    for (Case each : CASES) {
      var greylist = new Greylist(each.isListed() ? Set.of(USER) : Set.of(), each.limit());
      ChainException error =
          Offers.send(
                  chain.chain(), transaction(each), ProducerPolicy.DEFAULT.withGreylist(greylist))
              .error();
      assertThat(error == null ? "passed" : error.errorCode().wireName())
          .as("%s", each)
          .isEqualTo(each.verdict());
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void thoseAreTheVerdictsOfNodeos(@TempDir Path folder) throws Exception {
    try (Nodeos nodeos = Nodeos.serving(folder, blocks, "--plugin=eosio::producer_api_plugin")) {
      for (Case each : CASES) {
        nodeos.post("producer/update_runtime_options", "{\"greylist_limit\":" + each.limit() + "}");
        nodeos.post(
            "producer/%s_greylist_accounts".formatted(each.isListed() ? "add" : "remove"),
            "{\"accounts\":[\"user\"]}");
        Json reply = nodeos.compute(transaction(each));
        assertThat(
                reply
                    .get("processed")
                    .find("except")
                    .map(error -> error.get("name").text())
                    .orElse("passed"))
            .as("%s", each)
            .isEqualTo(each.verdict());
      }
    }
  }

  private PackedTransaction transaction(Case each) {
    return Actions.sign(
        chain.chain().chainId(),
        chain.head(),
        chain.head().timestamp().toTimePoint(),
        List.of(Action.of(USER, "ping", USER, new ByteWriter().writeRaw(new byte[each.size()]))));
  }

  private static Action netWeight(Name account, long weight) {
    return Actions.bios(
        "setalimits",
        new ByteWriter().writeName(account).writeInt64(-1).writeInt64(weight).writeInt64(-1));
  }
}
