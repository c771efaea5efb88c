package dev.nyala.testing.feeds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.feeds.Feed;
import dev.nyala.feeds.ReplacedException;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.elasticsearch.ElasticsearchSettings;
import dev.nyala.feeds.record.Selection;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.Recording;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** The sink against a real server. */
@Timeout(300)
class ElasticsearchTest {
  private static final Selection ACTIONS = new Selection(Selection.ALL.actions(), List.of());

  private static ElasticsearchServer server;

  @TempDir Path folder;
  private FeedNode node;

  @BeforeAll
  @Timeout(300)
  static void startServer(@TempDir Path serverFolder) throws Exception {
    server = new ElasticsearchServer(serverFolder);
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.close();
    }
  }

  @BeforeEach
  void startNode() {
    node = new FeedNode(folder);
  }

  @AfterEach
  void stopNode() throws Exception {
    node.close();
  }

  @Test
  void forksLeaveWhatAStraightRunDoes() throws Exception {
    // With a selection, the winners' ids do not simply overwrite the losers'.
    var transfers =
        new Selection(
            List.of(Selection.ActionPattern.parse("token:transfer").orElseThrow()), List.of());
    Feed feed = node.publish(server.prefix("nyala_forked"), transfers, true, 0);
    for (Recording.Fork fork : List.of(Recording.DPOS_FORK, Recording.SAVANNA_FORK)) {
      node.enter(fork);
      node.awaitPublished(feed);
      assertThat(server.all("nyala_forked-actions").getLast().get("block_id").asString())
          .isEqualTo(fork.losers().getFirst().id().toString());
      node.leave(fork);
    }
    node.advanceTo(Recording.LAST);
    node.awaitPublished(feed);

    assertThat(server.all("nyala_forked-actions"))
        .isEqualTo(FeedNode.straightRun(folder, transfers, Recording.LAST).records("action"));
    assertThat(server.all("nyala_forked-blocks"))
        .extracting(block -> block.get("block_id").asString())
        .isEqualTo(Recording.BLOCKS.stream().map(block -> block.id().toString()).toList());
    assertThat(server.search("nyala_forked-actions", "{'term': {'data.to': 'carol'}}")).hasSize(2);
  }

  @Test
  void whenOneIndexHasNoRoomTheCursorWaitsForIt() throws Exception {
    try (var warnings = new Warnings("elasticsearch")) {
      Feed feed = node.publish(server.prefix("nyala_full"), ACTIONS, true, 0);
      node.advanceTo(5);
      node.awaitPublished(feed);
      // What Elasticsearch sets when a disk is nearly full.
      server.call(
          "PUT", "nyala_full-actions/_settings", "{'index.blocks.read_only_allow_delete': true}");
      node.advanceTo(20);
      assertThat(warnings.await("429 cluster_block_exception")).doesNotContain("hunter2");
      assertThat(feed.status().lastBlock()).hasValue(5);
      assertThat(server.all("nyala_full-blocks")).hasSizeGreaterThan(5);

      server.call(
          "PUT", "nyala_full-actions/_settings", "{'index.blocks.read_only_allow_delete': null}");
      node.awaitPublished(feed);
    }
    assertThat(server.all("nyala_full-actions"))
        .isEqualTo(FeedNode.straightRun(folder, ACTIONS, 20).records("action"));
  }

  @Test
  void noDataBreaksTheMappingOrIsLost() throws Exception {
    List<String> indexed =
        List.of(
            "{\"x\":1}",
            "{\"x\":\"text\"}",
            "{\"x\":{\"y\":[true,null]}}",
            "{\"\":1,\"..\":{\"_id\":2}}",
            "{\"x\":\"" + "long\\u0000".repeat(10_000) + "\"}",
            IntStream.range(0, 2_000)
                .mapToObj("\"f%d\":0"::formatted)
                .collect(Collectors.joining(",", "{", "}")));
    List<String> refused =
        List.of(
            "5",
            "[1,{\"x\":2}]",
            "{\"x\":1,\"x\":2}",
            "{\"x\\u0000\":1}",
            "{\"" + "x".repeat(40_000) + "\":1}",
            "{\"x\":[" + "0,".repeat(140_000) + "0]}");
    try (Sink sink = connect("nyala_hostile")) {
      JsonNode mapping = server.call("GET", "nyala_hostile-actions/_mapping", "");
      long sequence = 0;
      for (String json : Stream.concat(indexed.stream(), refused.stream()).toList()) {
        Samples.write(sink, Samples.transfer(2, ++sequence, Samples.json(json)));
      }
      sink.commit(Samples.cursorAt(2));
      assertThat(server.call("GET", "nyala_hostile-actions/_mapping", "")).isEqualTo(mapping);
    }
    List<JsonNode> documents = server.all("nyala_hostile-actions");
    assertThat(documents.subList(0, indexed.size()))
        .extracting(action -> action.get("data").toString())
        .isEqualTo(indexed);
    assertThat(documents.stream().skip(indexed.size()))
        .extracting(action -> action.get("data_text").asString())
        .isEqualTo(refused);
  }

  @Test
  void aRequestThatGets429AsAWholeIsSentInParts() throws Exception {
    var data = Value.undecoded(Bytes.wrap(new byte[ElasticsearchServer.INDEXING_MEMORY_BYTES / 8]));
    try (Sink sink = connect("nyala_large")) {
      for (int sequence = 1; sequence <= 8; sequence++) {
        Samples.write(sink, Samples.transfer(2, sequence, data));
      }
      sink.commit(Samples.cursorAt(2));
    }
    assertThat(server.all("nyala_large-actions")).hasSize(8);
  }

  @Test
  void aWriterThatIsReplacedChangesNothingThatCounts() throws Exception {
    try (Sink first = connect("nyala_shared");
        Sink second = connect("nyala_shared")) {
      Samples.write(second, Samples.transfer(2, 1, Samples.json("{\"by\":2}")));
      second.commit(Samples.cursorAt(2));
      Samples.write(
          first,
          Samples.transfer(2, 1, Samples.json("{\"by\":1}")),
          Samples.transfer(3, 2, Samples.json("{\"by\":1}")));
      assertThatThrownBy(() -> first.commit(Samples.cursorAt(3)))
          .isInstanceOf(ReplacedException.class);
      assertThat(server.all("nyala_shared-actions")).hasSize(2);

      connect("nyala_shared").close();
      assertThat(server.all("nyala_shared-actions"))
          .extracting(action -> action.at("/data/by").asInt())
          .containsExactly(2);
      assertThatThrownBy(() -> second.undo(Samples.cursorAt(2)))
          .isInstanceOf(ReplacedException.class);
    }
  }

  @Test
  void whatCannotBeContinuedIsRefused() throws Exception {
    try (Sink sink = connect("nyala_lost")) {
      Samples.write(sink, Samples.transfer(2, 1, Samples.json("{}")));
      sink.commit(new StreamCursor(Digest.ZERO, List.of(Recording.block(1).id())));
      assertThatThrownBy(() -> connect("nyala_lost")).hasMessageContaining("another chain");
      assertThat(server.all("nyala_lost-actions")).hasSize(1);
      sink.commit(Samples.cursorAt(2));

      server.call("DELETE", "nyala_lost-blocks-1", "");
      assertThatThrownBy(() -> connect("nyala_lost"))
          .hasMessageContaining("has lost nyala_lost-blocks");
      server.call("DELETE", "nyala_lost-cursor-1", "");
      assertThatThrownBy(() -> connect("nyala_lost")).hasMessageContaining("their cursor is lost");

      server.call("DELETE", "nyala_lost-actions-1", "");
      Samples.write(sink, Samples.transfer(3, 2, Samples.json("{}")));
      assertThatThrownBy(() -> sink.commit(Samples.cursorAt(3)))
          .hasMessageContaining("index_not_found");
    }
    var stranger = new ElasticsearchSettings(server.as("feed:wrong"), "nyala");
    assertThatThrownBy(() -> Samples.connect(node, stranger, folder))
        .hasMessageContainingAll("401", "Check the credentials");
  }

  private Sink connect(String prefix) throws IOException {
    return Samples.connect(node, server.prefix(prefix), folder);
  }
}
