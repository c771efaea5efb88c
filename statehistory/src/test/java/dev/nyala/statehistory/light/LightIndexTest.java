package dev.nyala.statehistory.light;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LightIndexTest {
  private static final Name TOKEN = Name.of("token");
  private static final Name ALICE = Name.of("alice");
  private static final Name BOB = Name.of("bob");

  @TempDir Path folder;

  private LightIndex open(TestNode node, String name) {
    return node.own(new LightIndex(folder.resolve(name), node.chain(), node.newWriter()));
  }

  private static List<Object> contentsOf(LightIndex index, TestNode node) {
    var all = new ArrayList<Object>();
    node.await(index.caughtUp());
    try (LightTables tables = index.read();
        ChainReader head = node.chain().readHead()) {
      for (AccountMetadataRow account : head.state().all(Tables.ACCOUNT_METADATA)) {
        all.add(tables.accountsWith(account.codeHash()).toList());
        for (Fact.Balance balance : tables.balancesOf(account.name()).toList()) {
          SymbolCode token = balance.amount().symbol().code();
          List<Fact.Balance> holders = tables.holdersOf(balance.contract(), token).toList();
          assertThat(holders)
              .hasSize((int) tables.holderCount(balance.contract(), token))
              .isSortedAccordingTo(Comparator.comparingLong(each -> -each.amount().amount()));
          all.addAll(List.of(balance, holders));
        }
      }
    }
    return all;
  }

  @Test
  void afterForksAndRestartsItEqualsOneThatIsBuiltFromTheState() throws Exception {
    List<SignedBlock> blocks = Recording.withForks();
    int onLosers = blocks.indexOf(Recording.DPOS_FORK.losers().getLast()) + 1;
    var seen = new ArrayList<List<Object>>();
    for (List<SignedBlock> part :
        List.of(blocks.subList(0, onLosers), blocks.subList(onLosers, blocks.size()))) {
      try (var node = new TestNode(folder.resolve("node"))) {
        LightIndex followed = open(node, "followed");
        node.start();
        node.apply(part);

        seen.add(contentsOf(followed, node));
        assertThat(seen.getLast())
            .hasAtLeastOneElementOfType(Fact.Balance.class)
            .isEqualTo(contentsOf(open(node, "built-" + seen.size()), node));
      }
    }
    assertThat(seen.getFirst()).isNotEqualTo(seen.getLast());
  }

  private static Bytes storedOf(Source source, ByteWriter value) {
    return source.stored(new ContractRow(0, source.primaryKey(), ALICE, value.toBytes()));
  }

  @Test
  void onlyARowOfTheStandardFormIsABalance() {
    var source = new Source(ALICE, Source.BALANCES, TOKEN, SymbolCode.of("SYS").bits());

    assertThat(
            storedOf(
                    source,
                    new ByteWriter().writeAsset(Asset.of("1.00 SYS")).writeString("and more"))
                .size())
        .isEqualTo(16);
    assertThat(
            List.of(
                new ByteWriter().writeAsset(Asset.of("1.00 EOS")),
                new ByteWriter().writeAsset(Asset.of("-1.00 SYS")),
                new ByteWriter().writeInt64(1).writeInt64(-1),
                new ByteWriter().writeInt64(1)))
        .allMatch(value -> storedOf(source, value).isEmpty());
  }

  @Test
  void stakesAreRankedAndFoundFromBothEnds() throws Exception {
    try (var node = new TestNode(folder);
        Database database = Database.inMemory(Tables.SCHEMA);
        StateLayer state = database.newLayer(database.checkpointRoot());
        IndexStore store = LightTables.open(folder.resolve("light"), Digest.ZERO)) {
      addRow(
          state,
          ALICE,
          Source.RESOURCES,
          ALICE,
          stake(new ByteWriter().writeName(ALICE), 1, 2).writeInt64(9_000));
      addRow(
          state,
          BOB,
          Source.RESOURCES,
          BOB,
          stake(new ByteWriter().writeName(BOB), 30, 40).writeInt64(500));
      addRow(
          state,
          ALICE,
          Source.DELEGATIONS,
          BOB,
          stake(new ByteWriter().writeName(ALICE).writeName(BOB), 30, 40));
      var _ = new LightRecorder(store, node.chain().view().head(), state);

      try (var tables = new LightTables(store.snapshot())) {
        var ofAlice = new Fact.Resources(ALICE, 1, 2, 9_000);
        var ofBob = new Fact.Resources(BOB, 30, 40, 500);
        assertThat(tables.byRam()).containsExactly(ofAlice, ofBob);
        assertThat(tables.byStake()).containsExactly(ofBob, ofAlice);
        assertThat(tables.resourcesOf(BOB)).contains(ofBob);
        assertThat(tables.delegationsTo(BOB))
            .containsExactly(new Fact.Delegation(ALICE, BOB, 30, 40))
            .isEqualTo(tables.delegationsBy(ALICE).toList());
      }
    }
  }

  private static ByteWriter stake(ByteWriter out, int net, int cpu) {
    return out.writeAsset(Asset.of(net + " SYS")).writeAsset(Asset.of(cpu + " SYS"));
  }

  private static void addRow(StateLayer state, Name scope, Name table, Name key, ByteWriter value) {
    long id = state.nextId(Tables.CONTRACT_TABLES);
    state.insert(
        Tables.CONTRACT_TABLES,
        new ContractTableRow(id, SystemNames.EOSIO, scope, table, scope, 1));
    state.insert(Tables.CONTRACT_ROWS, new ContractRow(id, key.bits(), scope, value.toBytes()));
  }

  @Test
  void aStoreOfFormatOneOpens() throws Exception {
    Fixtures.unpack("light-v1", folder);

    try (IndexStore store = LightTables.open(folder, Recording.GENESIS.chainId());
        var tables = new LightTables(store.snapshot())) {
      Fact.Balance balance = tables.balancesOf(BOB).findFirst().orElseThrow();
      assertThat(tables.holdersOf(TOKEN, balance.amount().symbol().code())).contains(balance);
    }
  }
}
