package dev.nyala.testing.feeds;

import static dev.nyala.testing.feeds.ZmqReceiver.ACCEPTED;
import static dev.nyala.testing.feeds.ZmqReceiver.FAILED;
import static dev.nyala.testing.feeds.ZmqReceiver.FORK;
import static dev.nyala.testing.feeds.ZmqReceiver.IRREVERSIBLE;
import static dev.nyala.testing.feeds.ZmqReceiver.TRACE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.feeds.Feed;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.record.Selection;
import dev.nyala.feeds.zeromq.ZmqSettings;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.statehistory.Recording;
import dev.nyala.testing.feeds.ZmqReceiver.Message;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The sink against libzmq. The fields' names and order are those of eos_zmq_plugin's source. */
@Timeout(300)
class ZmqTest {
  @TempDir Path folder;
  private final Closeables closing = new Closeables();
  private ZmqReceiver receiver;
  private FeedNode node;

  @BeforeEach
  void start() throws IOException {
    receiver = closing.add(new ZmqReceiver(folder));
    node = closing.add(new FeedNode(folder));
  }

  @AfterEach
  void stop() {
    closing.close();
  }

  @Test
  void aTransferHasThePluginsFieldsAndItsBlocksBalances() throws Exception {
    node.advanceTo(Recording.LAST);
    var _ = publish(Set.of(), 10_000);
    List<Message> all = receiver.await(IRREVERSIBLE, node.irreversible().blockNum());

    BlockHeader header = Recording.block(19).header();
    assertThat(only(all, ACCEPTED, 19))
        .singleElement()
        .hasToString(
            "{\"accepted_block_num\":19,\"accepted_block_timestamp\":\"%s\",\"accepted_block_producer\":\"eosio\",\"accepted_block_digest\":\"%s\"}"
                .formatted(header.timestamp(), header.digest()));
    assertThat(only(all, IRREVERSIBLE, 19))
        .singleElement()
        .hasToString(
            "{\"irreversible_block_num\":19,\"irreversible_block_digest\":\""
                + header.digest()
                + "\"}");

    JsonNode transfer =
        only(all, TRACE, 19).stream()
            .filter(json -> json.at("/action_trace/act/data/memo").asString("").equals("after"))
            .findFirst()
            .orElseThrow();
    assertThat(transfer.propertyNames())
        .containsExactly(
            "global_action_seq",
            "block_num",
            "block_time",
            "action_trace",
            "resource_balances",
            "currency_balances",
            "last_irreversible_block");
    assertThat(transfer.get("action_trace").propertyNames())
        .containsExactly(
            "receipt",
            "act",
            "context_free",
            "elapsed",
            "console",
            "trx_id",
            "block_num",
            "block_time",
            "producer_block_id",
            "account_ram_deltas",
            "except",
            "inline_traces");
    assertThat(shapeOf(transfer.get("action_trace"))).isEqualTo("token(alice bob)");
    assertThat(transfer.get("currency_balances"))
        .hasToString(
            "[{\"account_name\":\"alice\",\"contract\":\"token\",\"balance\":\"3985.0000 TOK\",\"deleted\":false},"
                + "{\"account_name\":\"bob\",\"contract\":\"token\",\"balance\":\"1011.0000 TOK\",\"deleted\":false}]");
    assertThat(transfer.get("resource_balances").findValuesAsString("account_name"))
        .containsExactly("alice", "bob", "token");
    assertThat(transfer.at("/resource_balances/0").propertyNames())
        .containsExactly(
            "account_name",
            "ram_quota",
            "ram_usage",
            "net_weight",
            "cpu_weight",
            "net_limit",
            "cpu_limit");
    assertThat(transfer.at("/resource_balances/0/cpu_limit").propertyNames())
        .containsExactly("used", "available", "max");

    // The last of these was sent by the first, which is a notification.
    assertThat(all)
        .filteredOn(message -> message.type() == TRACE)
        .extracting(message -> shapeOf(message.json().get("action_trace")))
        .contains("one(two bob two two(carol items) items items)");
    assertThat(all)
        .filteredOn(message -> message.type() == FAILED)
        .extracting(
            message ->
                message.json().get("status_int")
                    + " "
                    + message.json().get("status_name").asString())
        .containsOnly("1 soft_fail", "2 hard_fail", "3 delayed", "4 expired");
  }

  @Test
  void aWhitelistKeepsTheTracesThatInvolveItsAccounts() throws Exception {
    node.advanceTo(10);
    var _ = publish(Set.of(Name.of("carol")), 10_000);
    List<Message> all = receiver.await(ACCEPTED, 10);
    assertThat(only(all, TRACE, 8))
        .extracting(json -> shapeOf(json.get("action_trace")))
        .containsExactly("token(bob carol)", "token(alice carol)");
    assertThat(only(all, TRACE, 2))
        .extracting(json -> json.at("/action_trace/act/name").asString())
        .containsExactly("newaccount");
  }

  @Test
  void aReceiverThatObeysForkMessagesEndsWithTheWinningBranch() throws Exception {
    var _ = publish(Set.of(), 10_000);
    for (Recording.Fork fork : List.of(Recording.DPOS_FORK, Recording.SAVANNA_FORK)) {
      node.enter(fork);
      receiver.await(ACCEPTED, fork.losers().getLast().blockNum());
      node.leave(fork);
    }
    node.advanceTo(Recording.LAST);
    assertIsTheWinningBranch();
    assertThat(forks())
        .containsExactly(1L, Recording.DPOS_FORK.after() + 1L, Recording.SAVANNA_FORK.after() + 1L);
  }

  @Test
  void whatAKilledReceiverTookWithItIsSentAgain() throws Exception {
    Feed feed = publish(Set.of(), 150);
    node.advanceTo(30);
    receiver.await(ACCEPTED, 30);
    receiver.freeze();
    node.advanceTo(50);
    node.awaitPublished(feed);
    receiver.kill();
    assertThat(receiver.kept().getLast().blockNum()).isLessThanOrEqualTo(30);

    receiver.restart();
    node.advanceTo(Recording.LAST);
    assertIsTheWinningBranch();
    assertThat(forks().getLast()).isBetween(2L, 30L);
  }

  @Test
  void anAddressInUseIsReported() throws Exception {
    try (Sink _ = Samples.connect(node, settings(Set.of(), 0), folder)) {
      assertThatThrownBy(() -> Samples.connect(node, settings(Set.of(), 0), folder))
          .hasMessageContaining("change zmq-sender-bind");
    }
  }

  private void assertIsTheWinningBranch() throws Exception {
    long irreversible = node.irreversible().blockNum();
    receiver.await(ACCEPTED, Recording.LAST);
    List<Message> kept = receiver.await(IRREVERSIBLE, irreversible);
    List<String> digests =
        Recording.BLOCKS.stream().map(block -> block.header().digest().toString()).toList();
    assertThat(kept)
        .filteredOn(message -> message.type() == ACCEPTED && message.blockNum() > 1)
        .extracting(message -> message.json().get("accepted_block_digest").asString())
        .isEqualTo(digests.subList(1, Recording.LAST));
    assertThat(kept)
        .filteredOn(message -> message.type() == IRREVERSIBLE && message.blockNum() > 1)
        .extracting(message -> message.json().get("irreversible_block_digest").asString())
        .isEqualTo(digests.subList(1, (int) irreversible));
    assertThat(
            kept.stream()
                .filter(message -> message.type() == TRACE)
                .map(message -> message.json().get("global_action_seq").asLong())
                .toList())
        .isEqualTo(
            FeedNode.straightRun(folder, Selection.ALL, Recording.LAST).records("action").stream()
                .filter(
                    action ->
                        action.get("creator_action_ordinal").asInt() == 0
                            && !Set.of("onblock", "onerror")
                                .contains(action.get("name").asString()))
                .map(action -> action.get("global_sequence").asLong())
                .toList());
  }

  private List<Long> forks() throws IOException {
    return receiver.messages().stream()
        .filter(message -> message.type() == FORK)
        .map(Message::blockNum)
        .toList();
  }

  private Feed publish(Set<Name> whitelist, long resendMessages) throws IOException {
    return node.publish(settings(whitelist, resendMessages), Selection.NONE, true, 0);
  }

  private ZmqSettings settings(Set<Name> whitelist, long resendMessages) {
    return new ZmqSettings(receiver.endpoint, whitelist, resendMessages, Long.MAX_VALUE);
  }

  private static List<JsonNode> only(List<Message> all, int type, long blockNum) {
    return all.stream()
        .filter(message -> message.type() == type && message.blockNum() == blockNum)
        .map(Message::json)
        .toList();
  }

  /** Each receiver, with those under it in brackets. */
  private static String shapeOf(JsonNode trace) {
    String inline =
        trace
            .get("inline_traces")
            .valueStream()
            .map(ZmqTest::shapeOf)
            .collect(Collectors.joining(" "));
    return trace.at("/receipt/receiver").asString() + (inline.isEmpty() ? "" : "(" + inline + ")");
  }
}
