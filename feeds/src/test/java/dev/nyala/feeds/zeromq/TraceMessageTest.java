package dev.nyala.feeds.zeromq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.feeds.record.BlockAbis;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.format.RecordedAction;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TraceMessageTest {
  private static final Name TOKEN = Name.of("token");

  @Test
  void actionsThatDoNotFitAreCounted() {
    Bytes data = Bytes.wrap(new byte[500_000]);
    List<ActionTree> inline =
        Stream.generate(() -> new ActionTree(action(TOKEN, "send", data), List.of()))
            .limit(100)
            .toList();
    var tree = new ActionTree(action(Name.of("eosio.token"), "send", Bytes.EMPTY), inline);
    var block = new BlockInfo(Recording.block(2).id(), Optional.empty(), Optional.empty(), 1);
    var abis = new BlockAbis(new AbiCache(Duration.ofMinutes(1)), _ -> Bytes.EMPTY);

    // Only a system account is involved, so no balances are read.
    var parties = new Parties(new ActionTree(tree.action(), List.of()));
    Json message =
        Json.parse(
            new TraceMessage(block, Digest.ZERO, abis, tree).finish(parties, null, null).toBytes());
    assertThat(message.get("action_trace").get("inline_traces").elements()).hasSize(3);
    assertThat(message.get("omitted").int64()).isEqualTo(97);
  }

  @Test
  void aTransferOfSomethingElseInvolvesNoHolding() {
    var parties =
        new Parties(
            new ActionTree(action(TOKEN, "transfer", Bytes.ofUtf8("x".repeat(40))), List.of()));
    assertThat(parties.holdings()).isEmpty();
    assertThat(parties.accounts()).containsExactly(TOKEN);
  }

  private static RecordedAction action(Name contract, String name, Bytes data) {
    return new RecordedAction(
        1,
        0,
        Optional.empty(),
        contract,
        new Action(contract, Name.of(name), List.of(), data),
        false,
        List.of(),
        Bytes.EMPTY);
  }
}
