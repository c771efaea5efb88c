package dev.nyala.testing.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.feeds.kafka.KafkaSettings;
import dev.nyala.feeds.record.Selection;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.Recording;
import dev.nyala.testing.feeds.TopicReader.Message;
import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The sink against a real broker. */
@Timeout(300)
class KafkaTest {
  private static final int PARTITIONS = 3;

  private static KafkaBroker broker;

  @TempDir Path folder;

  @BeforeAll
  static void startBroker(@TempDir Path brokerFolder) throws IOException {
    broker = new KafkaBroker(brokerFolder);
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  /** {@code -Dnyala.kills=40} runs it for longer, and {@code -Dnyala.seed} in another order. */
  @Test
  void killingTheNodeAndTheBrokerLeavesEachActionOnceAndInOrder() throws Exception {
    var random = new Random(Long.getLong("nyala.seed", 1));
    var victims = new ArrayList<List<ChildJvm>>();
    try (var node =
            new BusyNode(
                folder,
                20,
                List.of("--kafka-brokers=" + broker.address, "--kafka-topic-prefix=crash"));
        var topic = new TopicReader(broker, "crash.actions", 1)) {
      List<List<ChildJvm>> choices =
          List.of(
              List.of(node.process),
              List.of(broker.process),
              List.of(node.process),
              List.of(node.process, broker.process));
      IntStream.range(0, Integer.getInteger("nyala.kills", choices.size()))
          .forEach(i -> victims.add(choices.get(i % choices.size())));
      Collections.shuffle(victims, random);
      for (List<ChildJvm> killed : victims) {
        var _ = catchUp(node, topic);
        Thread.sleep(random.nextInt(1_000));
        killed.forEach(ChildJvm::kill);
        // A broker that is down does not stop the chain.
        for (long before = node.irreversible();
            !killed.contains(node.process) && node.irreversible() < before + 3; ) {
          var _ = topic.poll();
        }
        for (ChildJvm process : killed) {
          process.start();
        }
      }

      long last = catchUp(node, topic);
      List<Message> published =
          topic.poll().stream().filter(action -> action.number("block_num") <= last).toList();
      assertThat(published.stream().map(action -> action.number("global_sequence")).toList())
          .isEqualTo(LongStream.rangeClosed(1, published.size()).boxed().toList());
      assertThat(
              published.stream()
                  .map(
                      action ->
                          Server.describe(
                              action.number("global_sequence"),
                              action.text("trx_id"),
                              action.text("hex_data")))
                  .toList())
          .isEqualTo(node.actionsThrough(last, true));
      assertThat(published).anyMatch(action -> action.text("name").equals("nonce"));
    }
  }

  /**
   * Waits until the topic has all of a block that is irreversible only now, and returns its number.
   */
  private static long catchUp(BusyNode node, TopicReader topic) throws IOException {
    long target = 0;
    for (List<Message> all = List.of();
        target == 0 || all.isEmpty() || all.getLast().number("block_num") <= target;
        all = topic.poll()) {
      node.process.assertRunning();
      broker.process.assertRunning();
      target = target == 0 ? node.irreversible() : target;
    }
    return target;
  }

  @Test
  void aConsumerThatObeysUndoRecordsEndsWithTheWinningBranch() throws Exception {
    try (var node = new FeedNode(folder);
        var blocks = new TopicReader(broker, "head.blocks", 1);
        var actions = new TopicReader(broker, "head.actions", PARTITIONS)) {
      publish(node, "head", true, 0);
      for (Recording.Fork fork : List.of(Recording.DPOS_FORK, Recording.SAVANNA_FORK)) {
        node.enter(fork);
        blocks.until(all -> endsWith(all, fork.losers().getLast().id()));
        node.leave(fork);
      }
      node.apply(Recording.between(Recording.SAVANNA_FORK.after() + 7, Recording.LAST));

      List<Message> announced =
          blocks.until(all -> endsWith(all, Recording.block(Recording.LAST).id()));
      assertThat(announced)
          .filteredOn(KafkaTest::isUndo)
          .extracting(undo -> (int) undo.number("block_num"))
          .containsExactly(Recording.DPOS_FORK.after(), Recording.SAVANNA_FORK.after());
      assertThat(afterUndoing(announced))
          .extracting(block -> block.text("block_id"))
          .isEqualTo(Recording.BLOCKS.stream().map(block -> block.id().toString()).toList());

      long count =
          announced.stream()
              .filter(block -> !isUndo(block))
              .mapToLong(block -> block.number("action_count"))
              .sum();
      List<Message> kept = afterUndoing(actions.until(all -> all.size() == count + 2 * PARTITIONS));
      assertThat(kept)
          .isNotEmpty()
          .allMatch(
              action ->
                  action
                      .text("block_id")
                      .equals(Recording.block((int) action.number("block_num")).id().toString()));
      assertThat(kept.stream().map(action -> action.number("global_sequence")).sorted().toList())
          .isEqualTo(LongStream.rangeClosed(1, kept.size()).boxed().toList());
      assertThat(kept.stream().collect(Collectors.groupingBy(Message::key)).values())
          .allSatisfy(
              ofReceiver -> {
                assertThat(ofReceiver)
                    .extracting(Message::partition)
                    .containsOnly(ofReceiver.getFirst().partition());
                assertThat(
                        ofReceiver.stream()
                            .map(action -> action.number("global_sequence"))
                            .toList())
                    .isSorted();
              });
    }
  }

  @Test
  void aStreamThatBeginsLateHasOnlyIrreversibleBlocksAndDecodesByEarlierAbis() throws Exception {
    int first = Recording.DPOS_FORK.after();
    try (var node = new FeedNode(folder);
        var blocks = new TopicReader(broker, "late.blocks", 1);
        var actions = new TopicReader(broker, "late.actions", PARTITIONS);
        var rows = new TopicReader(broker, "late.rows", PARTITIONS)) {
      publish(node, "late", false, first);
      node.apply(Recording.withForks());
      Digest last = node.irreversible();

      assertThat(blocks.until(all -> endsWith(all, last)))
          .extracting(block -> block.text("block_id"))
          .isEqualTo(
              Recording.between(first, (int) last.blockNum()).stream()
                  .map(block -> block.id().toString())
                  .toList());
      assertThat(first(actions, "name", "transfer").get("data").propertyNames())
          .containsExactly("from", "to", "quantity", "memo");
      assertThat(first(rows, "table", "accounts").at("/value/balance").asString())
          .matches("[0-9.]+ TOK");
    }
  }

  @Test
  void aNodeThatAnotherHasReplacedStandsByAndRepeatsNothing() throws Exception {
    try (var warnings = new Warnings("kafka");
        var first = new FeedNode(folder.resolve("first"));
        var second = new FeedNode(folder.resolve("second"));
        var blocks = new TopicReader(broker, "shared.blocks", 1)) {
      publish(first, "shared", false, 0);
      var _ = advance(first, 10, blocks);
      publish(second, "shared", false, 0);
      var _ = advance(second, 20, blocks);
      first.apply(Recording.between(11, 30));
      warnings.await("This one stands by");
      List<Message> all = advance(second, 40, blocks);
      assertThat(all.stream().map(block -> block.number("block_num")).toList())
          .isEqualTo(LongStream.rangeClosed(1, all.size()).boxed().toList());
      assertThat(warnings.lines).as("the second is not fenced off in turn").isEmpty();
    }
  }

  @Test
  void aStreamThatHasLostItsCursorStopsRatherThanRepeatItself() throws Exception {
    try (var warnings = new Warnings("kafka");
        var admin = Admin.create(Map.<String, Object>of("bootstrap.servers", broker.address));
        var blocks = new TopicReader(broker, "lost.blocks", 1)) {
      List<Message> before;
      try (var node = new FeedNode(folder.resolve("first"))) {
        publish(node, "lost", false, 0);
        before = advance(node, 10, blocks);
      }
      admin.deleteTopics(List.of("lost.cursor")).all().get();
      try (var node = new FeedNode(folder.resolve("second"))) {
        publish(node, "lost", false, 0);
        node.apply(Recording.between(2, 10));
        warnings.await("lost.cursor has lost its record");
      }
      assertThat(blocks.poll()).isEqualTo(before);
    }
  }

  /** Applies blocks up to this one, and waits until the irreversible ones are in the topic. */
  private static List<Message> advance(FeedNode node, int last, TopicReader blocks) {
    node.advanceTo(last);
    Digest irreversible = node.irreversible();
    return blocks.until(all -> endsWith(all, irreversible));
  }

  private static void publish(FeedNode node, String prefix, boolean followsHead, long startBlock)
      throws IOException {
    var _ =
        node.publish(
            new KafkaSettings(broker.address, prefix, PARTITIONS, Map.of()),
            Selection.ALL,
            followsHead,
            startBlock);
  }

  private static JsonNode first(TopicReader topic, String field, String value) {
    Predicate<Message> matches = message -> message.text(field).equals(value);
    return topic.until(all -> all.stream().anyMatch(matches)).stream()
        .filter(matches)
        .findFirst()
        .orElseThrow()
        .value();
  }

  private static boolean endsWith(List<Message> blocks, Digest id) {
    return !blocks.isEmpty() && blocks.getLast().text("block_id").equals(id.toString());
  }

  private static boolean isUndo(Message message) {
    return message.text("type").equals("undo");
  }

  private static List<Message> afterUndoing(List<Message> messages) {
    var kept = new ArrayList<Message>();
    for (Message message : messages) {
      if (isUndo(message)) {
        kept.removeIf(
            earlier ->
                earlier.partition() == message.partition()
                    && earlier.number("block_num") > message.number("block_num"));
      } else {
        kept.add(message);
      }
    }
    return kept;
  }
}
