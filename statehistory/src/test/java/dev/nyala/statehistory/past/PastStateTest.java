package dev.nyala.statehistory.past;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.StateHistory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PastStateTest {
  private static final OptionalLong ALL = OptionalLong.empty();
  private static final List<SignedBlock> STRAIGHT = Recording.between(2, Recording.LAST);

  /** By block, what its state held while it was the head of a straight run. */
  private static final Map<Long, List<Object>> SEEN = new HashMap<>();

  @TempDir Path folder;
  private boolean byAction = true;

  private interface Check {
    void run(PastState past, TestNode node) throws Exception;
  }

  @BeforeAll
  static void recordAStraightRun(@TempDir Path home) throws Exception {
    try (var node = new TestNode(home)) {
      node.start();
      SEEN.put(1L, contentsOfHead(node));
      for (SignedBlock block : STRAIGHT) {
        node.apply(List.of(block));
        SEEN.put(block.blockNum(), contentsOfHead(node));
      }
    }
  }

  private static List<Object> contentsOfHead(TestNode node) {
    try (ChainReader reader = node.chain().readHead()) {
      return contentsOf(reader.state());
    }
  }

  /** All that the routes read, without the ids. */
  private static List<Object> contentsOf(StateReader state) {
    var all = new ArrayList<Object>();
    for (Index<? extends Packable> index :
        List.of(
            Tables.ACCOUNTS,
            Tables.PERMISSIONS,
            Tables.PERMISSION_LINKS,
            Tables.PERMISSION_LINKS_BY_PERMISSION,
            Tables.RESOURCE_LIMITS,
            Tables.RESOURCE_USAGE,
            Tables.RESOURCE_STATE,
            Tables.RESOURCE_CONFIG,
            Tables.CONTRACT_TABLES)) {
      state.all(index).forEach(row -> all.add(Bytes.wrap(row.pack())));
    }
    state
        .all(Tables.ACCOUNT_METADATA)
        .forEach(
            row ->
                all.add(
                    List.of(row.name(), row.isPrivileged(), row.codeHash(), row.lastCodeUpdate())));
    state.all(Tables.CODE).forEach(row -> all.add(Digest.of(row.code())));
    all.add(ProtocolStateRow.of(state).activatedProtocolFeatures());
    var contracts = new ArrayList<Index<? extends Packable>>(List.of(Tables.CONTRACT_ROWS));
    Stream.of(SecondaryKind.values()).map(Tables::bySecondary).forEach(contracts::add);
    for (ContractTableRow table : state.all(Tables.CONTRACT_TABLES)) {
      for (Index<? extends Packable> index : contracts) {
        KeyRange rows = KeyRange.prefix(table.rowPrefix());
        state.ascending(index, rows).forEach(row -> all.add(index + " " + Bytes.wrap(row.pack())));
        state.descending(index, rows).forEach(row -> all.add(Bytes.wrap(row.pack())));
      }
    }
    return all;
  }

  private PastState open(TestNode node, OptionalLong retained, HistoryReader log) {
    return node.own(
        new PastState(
            new PastSettings(folder.resolve("past"), retained, byAction),
            node.chain(),
            log,
            node.newWriter()));
  }

  private void after(OptionalLong retained, List<SignedBlock> blocks, Check check)
      throws Exception {
    try (var node = new TestNode(folder)) {
      PastState past = open(node, retained, HistoryReader.NONE);
      node.start();
      node.apply(blocks);
      node.await(past.caughtUp());
      check.run(past, node);
    }
  }

  private static BlockRange kept(PastState past) {
    try (RowHistory rows = past.rows()) {
      return rows.kept();
    }
  }

  private static void assertAsSeen(PastState past, long first, long last) {
    assertThat(kept(past)).isEqualTo(new BlockRange(first, last + 1));
    for (long blockNum = first; blockNum <= last; blockNum++) {
      try (PastView view = past.at(blockNum)) {
        SignedBlock block = Recording.block((int) blockNum);
        assertThat(view.block()).isEqualTo(new PastBlock(block.id(), block.timestamp()));
        assertThat(contentsOf(view)).as("block %d", blockNum).isEqualTo(SEEN.get(blockNum));
      }
    }
  }

  @Test
  void theRecordingHasEveryKindOfIndex() {
    String everSeen =
        SEEN.values().stream()
            .flatMap(List::stream)
            .filter(String.class::isInstance)
            .distinct()
            .toList()
            .toString();

    assertThat(SecondaryKind.values())
        .allMatch(kind -> everSeen.contains(Tables.bySecondary(kind).name()));
  }

  @Test
  void everyBlockReadsAsItDidThroughForksAndARestart() throws Exception {
    List<SignedBlock> blocks = Recording.withForks();
    SignedBlock loser = Recording.DPOS_FORK.losers().getLast();
    int onLosers = blocks.indexOf(loser) + 1;

    after(
        ALL,
        blocks.subList(0, onLosers),
        (past, node) -> {
          try (PastView view = past.at(loser.blockNum())) {
            assertThat(contentsOf(view))
                .isEqualTo(contentsOfHead(node))
                .isNotEqualTo(SEEN.get(loser.blockNum()));
          }
        });
    after(
        ALL,
        blocks.subList(onLosers, blocks.size()),
        (past, _) -> assertAsSeen(past, 1, Recording.LAST));
  }

  @Test
  void aRetentionKeepsTheNewestBlocksAndNamesThem() throws Exception {
    Check check =
        (past, node) -> {
          long first = node.chain().view().irreversible().blockNum() - 5;
          assertAsSeen(past, first, Recording.LAST);
          for (long outside : new long[] {0, first - 1, Recording.LAST + 1}) {
            assertThatThrownBy(() -> past.at(outside))
                .hasMessageContaining("blocks " + first + " to " + Recording.LAST);
          }
        };

    after(OptionalLong.of(5), Recording.withForks(), check);
    after(OptionalLong.of(5), List.of(), check);
  }

  @Test
  void droppingAllButOneBlockLeavesOneVersionOfEachRow() throws Exception {
    after(ALL, Recording.withForks(), (_, _) -> {});

    try (IndexStore store = Space.open(folder.resolve("past"), Recording.GENESIS.chainId())) {
      var writer = new VersionWriter(store);
      while (writer.versions().range().begin() < Recording.LAST) {
        writer.dropOldest();
      }

      assertThat(IndexStore.entries(store.changes(), Space.JOURNAL.number(), KeyRange.ALL))
          .allMatch(part -> part.key().word(0) == Recording.LAST);
      for (Space space : Space.ALL) {
        List<CheckpointStore.Entry> left =
            IndexStore.entries(store.changes(), space.number(), KeyRange.ALL).toList();
        assertThat(left)
            .filteredOn(version -> space.isOfOneBlock() || version.value().length == 0)
            .allMatch(version -> version.key().word(space.keyWords) == Recording.LAST);
        assertThat(left.stream().map(version -> Versions.start(version.key(), space.keyWords)))
            .doesNotHaveDuplicates();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theFirstKeptBlockKeepsItsChangesAndClaimsNoOthers(boolean isByAction) throws Exception {
    byAction = isByAction;
    after(ALL, STRAIGHT, (_, _) -> {});

    try (IndexStore store = Space.open(folder.resolve("past"), Recording.GENESIS.chainId())) {
      var writer = new VersionWriter(store);
      List<Key> rows =
          IndexStore.entries(store.changes(), Space.ROWS.number(), KeyRange.ALL)
              .map(version -> Versions.start(version.key(), Space.ROWS.keyWords))
              .distinct()
              .toList();
      assertThat(rows).isNotEmpty();
      for (long next = 2; next <= Recording.LAST; next++) {
        var before = new HashMap<Key, List<RowChange>>();
        for (Key row : rows) {
          before.put(row, changesIn(writer.versions(), row, next));
        }
        writer.dropOldest();
        for (Key row : rows) {
          List<RowChange> left = changesIn(writer.versions(), row, next);
          if (List.of().equals(before.get(row))) {
            assertThat(left).allMatch(change -> change.writer().isEmpty());
          } else {
            assertThat(left).isEqualTo(before.get(row));
          }
        }
      }
    }
  }

  private static List<RowChange> changesIn(Versions versions, Key row, long blockNum) {
    var changes = new ArrayList<RowChange>();
    new RowHistory(versions, versions.range())
        .of(
            new Name(row.word(0)),
            new Name(row.word(1)),
            new Name(row.word(2)),
            row.word(3),
            RowChange.positionOf(blockNum),
            RowChange.positionOf(blockNum + 1),
            false)
        .forEach(changes::add);
    return changes;
  }

  @Test
  void boundsHoldAtEachRow() throws Exception {
    after(
        ALL,
        STRAIGHT,
        (past, _) -> {
          try (PastView view = past.at(Recording.LAST)) {
            for (ContractTableRow table : view.all(Tables.CONTRACT_TABLES)) {
              KeyRange all = KeyRange.prefix(table.rowPrefix());
              ContractRow previous = null;
              for (ContractRow row : view.ascending(Tables.CONTRACT_ROWS, all)) {
                Key key = Tables.CONTRACT_ROWS.keyOf(row);
                assertThat(view.first(Tables.CONTRACT_ROWS, all.from(key))).isEqualTo(row);
                assertThat(view.last(Tables.CONTRACT_ROWS, all.through(key))).isEqualTo(row);
                assertThat(view.last(Tables.CONTRACT_ROWS, all.below(key))).isEqualTo(previous);
                assertThat(view.first(Tables.CONTRACT_ROWS, all.above(key))).isNotEqualTo(row);
                previous = row;
              }
            }
          }
        });
  }

  /** Opens the store on a chain that has come this far without it. */
  private void late(int blockNum, boolean withLogs, Check check) throws Exception {
    try (var node = new TestNode(folder.resolve("late-" + blockNum + withLogs))) {
      StateHistory logs = node.history(folder.resolve("logs-" + blockNum + withLogs));
      node.start();
      node.await(logs.begin());
      node.apply(Recording.between(2, blockNum));
      node.await(logs.caughtUp());
      check.run(open(node, ALL, withLogs ? logs.log(LogKind.DELTAS) : HistoryReader.NONE), node);
    }
  }

  @Test
  void aNewStoreBeginsWithACopyOfTheState() throws Exception {
    late(
        30,
        false,
        (past, node) -> {
          node.apply(Recording.between(31, 40));
          node.await(past.caughtUp());
          assertAsSeen(past, 30, 40);
        });
  }

  @Test
  void aNewStoreIsBuiltFromTheLogs() throws Exception {
    late(Recording.LAST, true, (past, _) -> assertAsSeen(past, 1, Recording.LAST));
  }

  @Test
  void aGapIsRefusedUnlessTheLogsFillIt() throws Exception {
    var toLosers = new ArrayList<>(Recording.between(2, Recording.DPOS_FORK.after()));
    toLosers.addAll(Recording.DPOS_FORK.losers());
    after(ALL, toLosers, (_, _) -> {});

    assertThatThrownBy(() -> late(Recording.LAST, false, (_, _) -> {}))
        .hasMessageContaining("Fill the gap");
    late(Recording.LAST, true, (past, _) -> assertAsSeen(past, 1, Recording.LAST));
  }

  private static List<RowChange> changes(RowHistory rows, Key row, boolean newestFirst) {
    var changes = new ArrayList<RowChange>();
    rows.of(
            new Name(row.word(0)),
            new Name(row.word(1)),
            new Name(row.word(2)),
            row.word(3),
            0,
            Long.MAX_VALUE,
            newestFirst)
        .forEach(changes::add);
    return changes;
  }

  private static Map<Key, Bytes> rowsAt(PastState past, long blockNum) {
    var rows = new HashMap<Key, Bytes>();
    try (PastView view = past.at(blockNum)) {
      for (ContractTableRow table : view.all(Tables.CONTRACT_TABLES)) {
        for (ContractRow row :
            view.ascending(Tables.CONTRACT_ROWS, KeyRange.prefix(table.rowPrefix()))) {
          rows.put(
              Versions.rowKey(table.code(), table.scope(), table.table(), row.primaryKey()),
              Bytes.wrap(row.pack()));
        }
      }
    }
    return rows;
  }

  @ParameterizedTest
  @CsvSource({"true, 1000", "false, 1000", "true, 75"})
  void aRowsChangesLeadToItsStateAtEachBlock(boolean eachAction, long retained) throws Exception {
    byAction = eachAction;
    after(
        OptionalLong.of(retained),
        Recording.withForks(),
        (past, _) -> {
          var states = new TreeMap<Long, Map<Key, Bytes>>();
          LongStream.range(kept(past).begin(), kept(past).end())
              .forEach(blockNum -> states.put(blockNum, rowsAt(past, blockNum)));
          List<Key> everSeen =
              states.values().stream()
                  .flatMap(state -> state.keySet().stream())
                  .distinct()
                  .toList();

          assertThat(everSeen).isNotEmpty();
          try (RowHistory rows = past.rows()) {
            for (Key row : everSeen) {
              List<RowChange> changes = changes(rows, row, false);
              assertThat(changes(rows, row, true)).isEqualTo(changes.reversed());
              assertThat(changes)
                  .allMatch(
                      change ->
                          !eachAction
                              || change.writer().isPresent()
                              || change.block().number() == states.firstKey());
              states.forEach(
                  (blockNum, state) ->
                      assertThat(
                              changes.reversed().stream()
                                  .filter(change -> change.block().number() <= blockNum)
                                  .findFirst()
                                  .flatMap(RowChange::row)
                                  .map(found -> Bytes.wrap(found.pack())))
                          .isEqualTo(Optional.ofNullable(state.get(row))));
            }
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChangeNamesItsActionWhereThatIsKnown(boolean eachAction) throws Exception {
    byAction = eachAction;
    after(
        ALL,
        Recording.between(2, 30),
        (past, _) -> {
          Key balance =
              rowsAt(past, 8).keySet().stream()
                  .filter(
                      row ->
                          row.word(0) == Name.of("token").bits()
                              && row.word(1) == Name.of("bob").bits())
                  .findFirst()
                  .orElseThrow();
          try (RowHistory rows = past.rows()) {
            List<Optional<Digest>> writers =
                changes(rows, balance, false).stream()
                    .filter(change -> change.block().number() == 8)
                    .map(change -> change.writer().map(RowWriter::trxId))
                    .toList();

            // The token contract ran several times in this block.
            assertThat(writers)
                .first()
                .isEqualTo(
                    Optional.of(Recording.block(8).transactions().getFirst().id())
                        .filter(_ -> eachAction));
          }
        });
  }

  @Test
  void aStoreOfFormatOneOpens() throws Exception {
    Fixtures.unpack("past-v1", folder);

    try (IndexStore store = Space.open(folder, Recording.GENESIS.chainId())) {
      var versions = new Versions(store.snapshot());
      try (var view = new PastView(versions, versions.block(7))) {
        assertThat(versions.range()).isEqualTo(new BlockRange(1, 9));
        assertThat(contentsOf(view)).isEqualTo(SEEN.get(7L));
      }
    }
  }
}
