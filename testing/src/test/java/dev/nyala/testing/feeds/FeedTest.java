package dev.nyala.testing.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedStatus;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.record.Selection;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.Recording;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What all feeds share, on a sink in memory. */
@Timeout(120)
class FeedTest {
  @TempDir Path folder;

  /** The fixture is what release 0.1.0 sent to Kafka for blocks 8 to 20. */
  @Test
  void theRecordsAreThoseThatWereReleased() throws Exception {
    var sink = new MemoryDestination();
    try (var node = new FeedNode(folder);
        var released = new GZIPInputStream(getClass().getResourceAsStream("records-v1.jsonl.gz"))) {
      node.advanceTo(Recording.LAST);
      node.settle();
      node.awaitPublished(node.publish(sink, Selection.ALL, false, 8));
      assertThat(sink.committed).startsWith(new String(released.readAllBytes(), UTF_8).split("\n"));
    }
  }

  @Test
  void aBlockThatIsSplitGoesOnWhereItsLastCommitEnded() throws Exception {
    var whole = new MemoryDestination();
    var split = new MemoryDestination(new Sink.Batching(1, 0), false);
    split.fails = () -> split.records("action").size() == 5;
    try (var node = new FeedNode(folder);
        var warnings = new Warnings("memory")) {
      node.advanceTo(20);
      node.settle();
      try (Feed feed = node.publish(whole, false)) {
        node.awaitPublished(feed);
      }
      Feed feed = node.publish(split, false);
      assertThat(warnings.await("try again in 1 s")).endsWith("it is down for now");
      assertThat(split.cursor.orElseThrow().partial()).hasValue(5);
      assertThat(feed.status())
          .isEqualTo(
              new FeedStatus(
                  FeedStatus.State.FAILING,
                  OptionalLong.of(1),
                  OptionalLong.of(node.irreversible().blockNum() - 1),
                  6,
                  feed.status().failures()));

      split.fails = () -> false;
      node.awaitPublished(feed);
      assertThat(split.committed).isEqualTo(whole.committed);
      assertThat(feed.status().records()).isEqualTo(whole.committed.size());
    }
  }

  @Test
  void aBlockCountsOnlyTheRecordsThatAreSelected() throws Exception {
    var sink = new MemoryDestination();
    var selection =
        new Selection(
            List.of(Selection.ActionPattern.parse("token:transfer").orElseThrow()),
            List.of(Selection.TablePattern.parse("token:stat").orElseThrow()));
    try (var node = new FeedNode(folder)) {
      node.advanceTo(10);
      node.awaitPublished(node.publish(sink, selection, true, 0));
    }
    assertThat(sink.records("action"))
        .extracting(action -> action.at("/data/quantity").asString())
        .containsExactly("1000.0000 TOK", "12.0000 TOK", "3.0000 TOK", "1.0000 TOK");
    assertThat(sink.records("row"))
        .extracting(row -> row.get("table").asString())
        .containsExactly("stat", "stat");
    assertThat(sink.records("block").get(2).toString())
        .endsWith("\"action_count\":1,\"row_count\":1}");
  }

  @Test
  void aSinkThatKeepsRowsGetsThemAllHoweverLateItBegins() throws Exception {
    var sink = keepingRows();
    try (var node = new FeedNode(folder, new LogLayout.Single(), 9)) {
      node.advanceTo(20);
      node.awaitPublished(node.publish(sink, Selection.ALL, true, 15));
    }
    assertThat(sink.records("row").getFirst().get("block_num").asInt()).isEqualTo(9);
    assertThat(sink.records("row").getFirst().at("/value/issuer").asString()).isEqualTo("alice");
    assertThat(sink.records("action").getFirst().get("block_num").asInt()).isEqualTo(15);
    assertThat(sink.records("block").getFirst().get("block_num").asInt()).isEqualTo(15);
  }

  @Test
  void prunedLogsServeANewStreamButNeitherCurrentRowsNorACursorBeforeThem() throws Exception {
    var early = new MemoryDestination();
    try (var node =
            new FeedNode(folder, new LogLayout.Split(10, 1, folder.resolve("retained"), null), 1);
        var warnings = new Warnings("memory")) {
      node.advanceTo(5);
      try (Feed feed = node.publish(early, true)) {
        node.awaitPublished(feed);
      }
      node.advanceTo(45);
      node.settle();

      try (var _ = node.publish(early, true)) {
        assertThat(warnings.await("block 6 is next")).endsWith("To begin anew, forget it.");
      }
      try (var _ = node.publish(keepingRows(), true)) {
        warnings.await("has been pruned, so rows would be missing");
      }
      var late = new MemoryDestination();
      node.awaitPublished(node.publish(late, true));
      assertThat(late.records("action"))
          .anyMatch(action -> action.at("/data/memo").asString("").equals("delayed"));
    }
  }

  @Test
  void aWholeStateCannotStandForTheChangesOfTheNextBlock() throws Exception {
    var sink = keepingRows();
    sink.cursor = cursorAt(Recording.GENESIS.chainId(), Recording.block(12).id());
    try (var node = new FeedNode(folder, new LogLayout.Single(), 13);
        var warnings = new Warnings("memory")) {
      node.advanceTo(20);
      var _ = node.publish(sink, Selection.ALL, false, 14);
      warnings.await("block 13 is next, but chain_state_history");
      assertThat(sink.committed).isEmpty();
    }
  }

  @Test
  void onlyANodeWithTheSameWholeStateFinishesOneThatWasBegun() throws Exception {
    var sink = keepingRows();
    sink.fails = () -> sink.committed.size() == 2;
    try (var fromSnapshot = new FeedNode(folder.resolve("snapshot"), new LogLayout.Single(), 9);
        var fromGenesis = new FeedNode(folder.resolve("genesis"));
        var warnings = new Warnings("memory")) {
      fromSnapshot.advanceTo(12);
      fromGenesis.advanceTo(12);
      try (var _ = fromSnapshot.publish(sink, true)) {
        warnings.await("it is down");
      }
      sink.fails = () -> false;
      try (var _ = fromGenesis.publish(sink, true)) {
        warnings.await("part of the whole state at block 9");
      }
      fromSnapshot.awaitPublished(fromSnapshot.publish(sink, true));
    }
    assertThat(sink.records("row"))
        .filteredOn(row -> row.get("block_num").asInt() == 9)
        .hasSize(4)
        .doesNotHaveDuplicates();
  }

  @Test
  void theDataOfAnotherChainOrBranchIsLeftAlone() throws Exception {
    var sink = new MemoryDestination();
    try (var node = new FeedNode(folder);
        var warnings = new Warnings("memory")) {
      node.advanceTo(Recording.DPOS_FORK.after() + 6);
      sink.cursor = cursorAt(Digest.ZERO, Recording.block(5).id());
      var _ = node.publish(sink, false);
      warnings.await("holds the data of another chain");
      sink.cursor =
          cursorAt(Recording.GENESIS.chainId(), Recording.DPOS_FORK.losers().getFirst().id());
      warnings.await("holds another block 57 than this node");
      assertThat(sink.committed).isEmpty();
    }
  }

  private static MemoryDestination keepingRows() {
    return new MemoryDestination(new Sink.Batching(1, 1), true);
  }

  private static Optional<StreamCursor> cursorAt(Digest chainId, Digest block) {
    return Optional.of(new StreamCursor(chainId, List.of(block)));
  }
}
