package dev.nyala.statehistory.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class TraceApiTest {
  private static final JsonNode RECORDED = Recording.load("trace-recorded").get("hex");

  @TempDir Path folder;

  private TraceApi open(TestNode node, OptionalLong retainedBlocks) {
    TraceApi api =
        node.own(
            new TraceApi(
                new TraceSettings(folder.resolve("traces"), 10, retainedBlocks, Map.of()),
                node.chain(),
                node.newWriter()));
    node.start();
    return api;
  }

  @Test
  void afterForksTheAnswersAreThoseOfNodeos() throws Exception {
    try (var node = new TestNode(folder)) {
      TraceApi api = open(node, OptionalLong.empty());
      node.apply(Recording.withForks());
      node.await(api.caughtUp());
      long irreversible = node.chain().view().irreversible().blockNum();
      for (int number = 2; number <= Recording.LAST; number++) {
        String expected = RECORDED.get("blocks").get(String.valueOf(number)).asString();
        assertThat(api.block(number).orElseThrow().toJson())
            .isEqualTo(
                number <= irreversible ? expected : expected.replace("irreversible", "pending"));
      }
      RECORDED
          .get("transactions")
          .forEachEntry(
              (id, expected) ->
                  assertThat(api.transaction(Digest.fromHex(id)).map(JsonContent::toJson))
                      .as(id)
                      .isEqualTo(
                          expected
                              .optional("text")
                              .map(JsonNode::asString)
                              .or(() -> inItsBlock(id, expected.get("block_num").asInt()))));
      assertThat(api.block(1)).isEmpty();
      assertThat(api.block(Recording.LAST + 1)).isEmpty();
    }
  }

  /**
   * nodeos's index misses one transaction that its get_block shows. Neither node finds an onblock
   * by its id.
   */
  private static Optional<String> inItsBlock(String id, int blockNum) {
    return JsonMapper.shared()
        .readTree(RECORDED.get("blocks").get(String.valueOf(blockNum)).asString())
        .get("transactions")
        .valueStream()
        .filter(
            trace ->
                trace.get("id").asString().equals(id)
                    && !trace.at("/actions/0/action").asString().equals("onblock"))
        .map(JsonNode::toString)
        .findFirst();
  }

  @Test
  void oldSlicesGoTogetherWithTheirIndexEntries() throws Exception {
    Digest early = Recording.block(8).transactions().getFirst().id();
    try (var node = new TestNode(folder)) {
      TraceApi api = open(node, OptionalLong.of(25));
      node.apply(Recording.between(2, 20));
      node.await(api.caughtUp());
      assertThat(api.transaction(early)).isPresent();
      node.apply(Recording.between(21, Recording.LAST));
      node.await(api.caughtUp());
      assertThat(api.block(node.chain().view().irreversible().blockNum() - 25)).isPresent();
      assertThat(api.block(50)).isEmpty();
    }
    try (var store =
        new TraceStore(
            new TraceSettings(folder.resolve("traces"), 10, OptionalLong.empty(), Map.of()),
            Recording.GENESIS.chainId(),
            Recording.LAST)) {
      assertThat(store.candidates(early)).isEmpty();
    }
  }

  @Test
  void aGapIsRefusedAndTheMessageSaysWhatToDo() throws Exception {
    try (var node = new TestNode(folder)) {
      var _ = open(node, OptionalLong.empty());
      node.apply(Recording.between(2, 5));
    }
    assertThatThrownBy(
            () ->
                new TraceStore(
                    new TraceSettings(folder.resolve("traces"), 10, OptionalLong.empty(), Map.of()),
                    Recording.GENESIS.chainId(),
                    9))
        .hasMessageContainingAll("ends at block 5", "by deleting its folder");
  }

  @Test
  void filesOfFormatOneCanBeRead() throws Exception {
    Fixtures.unpack("traces-v1", folder);
    try (var store =
        new TraceStore(
            new TraceSettings(folder, 10, OptionalLong.empty(), Map.of()),
            Recording.GENESIS.chainId(),
            8)) {
      Digest id = Recording.block(8).transactions().getFirst().id();
      assertThat(store.candidates(id)).containsExactly(8L);
      assertThat(store.block(8).transactions()).extracting(RecordedTransaction::id).contains(id);
    }
  }
}
