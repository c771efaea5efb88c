package dev.nyala.statehistory.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.ship.HistorySettings;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.SharedTraces;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class TraceApiTest {
  private static final JsonNode RECORDED = Recording.load("trace-recorded").get("hex");

  @TempDir Path folder;

  private TraceSettings settings(OptionalLong retainedBlocks, boolean compresses) {
    return new TraceSettings(folder.resolve("traces"), 10, retainedBlocks, compresses, Map.of());
  }

  private TraceApi open(TestNode node, OptionalLong retainedBlocks) {
    TraceApi api = follow(node, settings(retainedBlocks, false));
    node.start();
    return api;
  }

  private static TraceApi follow(TestNode node, TraceSettings settings) {
    return node.own(new TraceApi(settings, node.chain(), SharedTraces.NONE, node.newWriter()));
  }

  /** Traces these blocks alone, on a node that has executed the earlier ones without the API. */
  private void trace(TraceSettings settings, int first, int last, Consumer<TraceApi> check)
      throws Exception {
    try (var node = new TestNode(Files.createTempDirectory(folder, "node"))) {
      node.start();
      node.apply(Recording.between(2, first - 1));
      TraceApi api = follow(node, settings);
      node.apply(Recording.between(first, last));
      node.await(api.caughtUp());
      check.accept(api);
    }
  }

  private static List<Integer> tracedBlocks(TraceApi api) {
    return IntStream.rangeClosed(1, Recording.LAST)
        .filter(number -> api.block(number).isPresent())
        .boxed()
        .toList();
  }

  @Test
  void afterForksTheAnswersAreThoseOfNodeos() throws Exception {
    try (var node = new TestNode(folder)) {
      TraceApi api = open(node, OptionalLong.empty());
      node.apply(Recording.withForks());
      node.await(api.caughtUp());
      assertAnswersOfNodeos(api, node.chain().view().irreversible().blockNum());
    }
  }

  private static void assertAnswersOfNodeos(TraceApi api, long irreversible) {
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
            settings(OptionalLong.empty(), false),
            SharedTraces.NONE,
            Recording.GENESIS.chainId(),
            Recording.LAST)) {
      assertThat(store.candidates(early)).isEmpty();
    }
  }

  @Test
  void aLaterStartLeavesAGapThatAReplayFills() throws Exception {
    TraceSettings settings = settings(OptionalLong.empty(), false);
    trace(settings, 7, 9, api -> assertThat(tracedBlocks(api)).containsExactly(7, 8, 9));
    trace(
        settings,
        19,
        21,
        api -> assertThat(tracedBlocks(api)).containsExactly(7, 8, 9, 19, 20, 21));
    trace(settings, 2, 23, api -> assertThat(tracedBlocks(api)).hasSize(22));
  }

  @Test
  void retentionReachesTheBlocksBeforeAGap() throws Exception {
    TraceSettings settings = settings(OptionalLong.of(10), false);
    trace(settings, 2, 5, api -> assertThat(tracedBlocks(api)).containsExactly(2, 3, 4, 5));
    trace(settings, 19, 21, api -> assertThat(tracedBlocks(api)).containsExactly(19, 20, 21));
  }

  @Test
  void compressedTracesAreSmallerAndReadTheSame() throws Exception {
    var answers = new HashSet<String>();
    var sizes = new ArrayList<Long>();
    for (boolean compresses : List.of(true, false)) {
      Path traces = folder.resolve("traces-" + compresses);
      trace(
          new TraceSettings(traces, 10, OptionalLong.empty(), compresses, Map.of()),
          2,
          9,
          api -> answers.add(api.block(8).orElseThrow().toJson()));
      sizes.add(Files.size(traces.resolve("block_traces.log")));
    }
    assertThat(answers).hasSize(1);
    assertThat(sizes.getFirst()).isLessThan(sizes.getLast());
  }

  /** nodeos wrote them while it followed both forks, and compressed those before block 60. */
  @Test
  void theSlicesOfNodeosAnswerForTheBlocksBeforeOurOwn() throws Exception {
    TraceSettings settings = settings(OptionalLong.empty(), false);
    Fixtures.unpack("nodeos-slices", settings.folder());
    Files.write(
        settings.folder().resolve("trace_index_0000000080-0000000100.log"),
        new byte[] {0, 1, 2},
        StandardOpenOption.APPEND);
    trace(
        settings,
        Recording.LAST - 1,
        Recording.LAST,
        api -> assertAnswersOfNodeos(api, Recording.LAST - 2));
  }

  @Test
  void retentionDeletesTheSlicesOfNodeosToo() throws Exception {
    TraceSettings settings = settings(OptionalLong.of(10), false);
    Fixtures.unpack("nodeos-slices", settings.folder());
    trace(settings, 32, 35, api -> assertThat(tracedBlocks(api)).startsWith(20).endsWith(35));
    assertThat(settings.folder()).isDirectoryNotContaining("glob:**_0000000000-*");
  }

  private TraceApi sharing(TestNode node, OptionalLong retainedBlocks, LogLayout layout) {
    return sharing(node, retainedBlocks, node.history(folder.resolve("logs"), layout));
  }

  private TraceApi sharing(TestNode node, OptionalLong retainedBlocks, StateHistory logs) {
    SharedTraces shared = logs.sharedTraces(false);
    return node.own(
        new TraceApi(settings(retainedBlocks, false), node.chain(), shared, node.newWriter()));
  }

  @Test
  void sharedTracesOutliveTheLogUntilTheirOwnRetentionEnds() throws Exception {
    Path links = folder.resolve("traces/linked");
    try (var node = new TestNode(folder)) {
      TraceApi api =
          sharing(
              node,
              OptionalLong.empty(),
              new LogLayout.Split(10, 1, folder.resolve("logs/retained"), null));
      node.start();
      for (SignedBlock block : Recording.withForks()) {
        node.apply(List.of(block));
        node.await(api.caughtUp());
      }
      assertAnswersOfNodeos(api, node.chain().view().irreversible().blockNum());
      assertThat(folder.resolve("traces/block_traces.log")).isEmptyFile();
    }
    DurableFiles.deleteTree(folder.resolve("logs"));
    try (var store =
        new TraceStore(
            settings(OptionalLong.empty(), false),
            SharedTraces.NONE,
            Recording.GENESIS.chainId(),
            Recording.LAST)) {
      for (int number = 2; number <= Recording.LAST; number++) {
        assertThat(store.block(number, _ -> true).traces().id())
            .isEqualTo(Recording.block(number).id());
      }
    }
    assertThat(links).isNotEmptyDirectory();
    try (var node = new TestNode(folder)) {
      TraceApi api = sharing(node, OptionalLong.of(25), new LogLayout.Single());
      node.start();
      node.await(api.caughtUp());
      assertThat(tracedBlocks(api))
          .doesNotContain(2, 50)
          .contains((int) node.chain().view().irreversible().blockNum() - 25);
      assertThat(links).isEmptyDirectory();
    }
  }

  /** Shares the traces of a losing branch, and returns its first block's number. */
  private int shareALosingBranch() throws Exception {
    int fork = Recording.DPOS_FORK.after();
    try (var node = new TestNode(folder.resolve("former"))) {
      TraceApi api = sharing(node, OptionalLong.empty(), new LogLayout.Single());
      node.start();
      node.apply(Recording.between(2, fork));
      node.apply(Recording.DPOS_FORK.losers());
      node.await(api.caughtUp());
    }
    DurableFiles.deleteTree(folder.resolve("logs"));
    return fork + 1;
  }

  @Test
  void sharedTracesOfAnotherBranchAreNotContinued() throws Exception {
    int lost = shareALosingBranch();
    try (var node = new TestNode(folder)) {
      node.start();
      node.apply(Recording.between(2, lost));
      TraceApi api = sharing(node, OptionalLong.empty(), new LogLayout.Single());
      assertThatThrownBy(
              () -> {
                node.apply(Recording.between(lost + 1, lost + 1));
                node.await(api.caughtUp());
              })
          .hasMessageContaining("differs from this node's at block " + lost);
    }
  }

  private TraceStore reopened() throws IOException {
    return new TraceStore(
        settings(OptionalLong.empty(), false), SharedTraces.NONE, Recording.GENESIS.chainId(), 8);
  }

  @Test
  void aChainBegunAnewDoesNotEraseTheSharedTraces() throws Exception {
    var _ = shareALosingBranch();
    BlockHeader old = Recording.block(2).header();
    var header =
        new BlockHeader(
            Recording.block(3).header().timestamp(),
            old.producer(),
            0,
            old.previous(),
            Digest.ZERO,
            Digest.ZERO,
            0,
            Optional.empty(),
            List.of());
    var block =
        new SignedBlock(header, Recording.block(2).producerSignature(), List.of(), List.of());
    var applied =
        new AppliedBlock(
            block, null, null, List.of(), List.of(), null, true, Duration.ZERO, Duration.ZERO);
    try (TraceStore store = reopened()) {
      assertThatThrownBy(() -> store.record(applied, null))
          .hasMessageContaining("differs from this node's at block 2");
      store.commit();
      assertThat(store.block(3, _ -> true).traces().id()).isEqualTo(Recording.block(3).id());
    }
  }

  @Test
  void finalityShowsOnlyWithTheCommit() throws Exception {
    Fixtures.unpack("traces-v2", folder.resolve("traces"));
    try (var node = new TestNode(folder);
        TraceStore store = reopened()) {
      node.start();
      node.apply(Recording.between(2, 9));
      BlockState ninth = node.chain().view().head();
      store.record(
          new AppliedBlock(
              Recording.block(9),
              ninth,
              null,
              List.of(),
              List.of(),
              null,
              false,
              Duration.ZERO,
              Duration.ZERO),
          null);
      store.finalized(ninth);
      assertThat(store.block(9, _ -> true).isIrreversible()).isFalse();
      store.commit();
      assertThat(store.block(9, _ -> true).isIrreversible()).isTrue();
    }
  }

  @Test
  void aSharedBlockThatIsReplacedTakesTheLaterOnesWithItUpToAGap() throws Exception {
    int lost = shareALosingBranch();
    try (var node = new TestNode(folder)) {
      node.start();
      node.apply(Recording.between(2, lost + 3));
      TraceApi api = sharing(node, OptionalLong.empty(), new LogLayout.Single());
      node.apply(Recording.between(lost + 4, lost + 4));
      node.await(api.caughtUp());
    }
    trace(settings(OptionalLong.empty(), false), lost, lost, _ -> {});
    trace(
        settings(OptionalLong.empty(), false),
        lost + 5,
        lost + 5,
        api -> assertThat(tracedBlocks(api)).endsWith(lost - 1, lost, lost + 4, lost + 5));
  }

  @Test
  void aLogThatBeginsLaterLeavesTheEarlierBlocksTheirOwnCopies() throws Exception {
    trace(settings(OptionalLong.empty(), false), 2, 12, _ -> {});
    try (var node = new TestNode(folder)) {
      node.start();
      node.apply(Recording.between(2, 12));
      TraceApi api = sharing(node, OptionalLong.empty(), new LogLayout.Single());
      node.apply(Recording.between(13, Recording.LAST));
      node.await(api.caughtUp());
      assertAnswersOfNodeos(api, node.chain().view().irreversible().blockNum());
      assertThat(folder.resolve("traces/linked/1.log")).isNotEmptyFile();
    }
  }

  @Test
  void filesOfFormatOneGiveWayToALogThatHasTheirBlocks() throws Exception {
    Fixtures.unpack("traces-v1", folder.resolve("traces"));
    try (var node = new TestNode(folder)) {
      StateHistory logs = logThroughBlock8(node);
      TraceApi api = sharing(node, OptionalLong.empty(), logs);
      assertThat(folder.resolve("traces/block_traces.log")).isEmptyFile();
      node.apply(Recording.between(9, Recording.LAST));
      node.await(api.caughtUp());
      assertAnswersOfNodeos(api, node.chain().view().irreversible().blockNum());
    }
  }

  @Test
  void filesOfFormatOneStayIfTheLogsCopyIsDamaged() throws Exception {
    Fixtures.unpack("traces-v1", folder.resolve("traces"));
    try (var node = new TestNode(folder)) {
      StateHistory logs = logThroughBlock8(node);
      spoilLogBeforeItsEnd(20);

      TraceApi api = sharing(node, OptionalLong.empty(), logs);

      assertThat(folder.resolve("traces/block_traces.log")).isNotEmptyFile();
      assertThat(api.block(8)).isPresent();
    }
  }

  @Test
  void anEntryThatAPowerCutSpoiledIsSharedOnlyOnceItIsMended() throws Exception {
    try (var node = new TestNode(folder)) {
      var _ = logThroughBlock8(node);
    }
    spoilLogBeforeItsEnd(20);

    try (var node = new TestNode(Files.createDirectory(folder.resolve("again")))) {
      Executor logWriter = node.newWriter();
      var logs =
          node.own(
              new StateHistory(
                  new HistorySettings(
                      folder.resolve("logs"),
                      new LogLayout.Single(),
                      Set.of(LogKind.TRACES),
                      false),
                  node.chain(),
                  logWriter));
      TraceApi api = sharing(node, OptionalLong.empty(), logs);
      node.start();
      var mayWrite = new CompletableFuture<Void>();
      logWriter.execute(mayWrite::join);
      node.apply(Recording.between(2, 8));
      try {
        assertThat(api.caughtUp().copy()).failsWithin(Duration.ofMillis(300));
      } finally {
        mayWrite.complete(null);
      }
      node.await(api.caughtUp());

      assertThat(api.transaction(Recording.block(8).transactions().getLast().id())).isPresent();
    }
  }

  private StateHistory logThroughBlock8(TestNode node) {
    StateHistory logs = node.history(folder.resolve("logs"));
    node.start();
    node.apply(Recording.between(2, 8));
    node.await(logs.caughtUp());
    return logs;
  }

  private void spoilLogBeforeItsEnd(int distance) throws IOException {
    Path log = folder.resolve("logs/trace_history.log");
    byte[] bytes = Files.readAllBytes(log);
    bytes[bytes.length - distance]++;
    Files.write(log, bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"traces-v1", "traces-v2"})
  void filesOfEachFormatCanBeRead(String fixture) throws Exception {
    Fixtures.unpack(fixture, folder);
    try (var store =
        new TraceStore(
            new TraceSettings(folder, 10, OptionalLong.empty(), false, Map.of()),
            SharedTraces.NONE,
            Recording.GENESIS.chainId(),
            8)) {
      Digest id = Recording.block(8).transactions().getFirst().id();
      assertThat(store.candidates(id)).containsExactly(8L);
      assertThat(store.block(8, id::equals).traces().transactions())
          .extracting(TracedBlock.TracedTransaction::id)
          .contains(id);
    }
  }
}
