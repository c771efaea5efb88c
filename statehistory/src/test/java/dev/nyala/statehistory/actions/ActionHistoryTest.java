package dev.nyala.statehistory.actions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.ShipJson;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.search.Query;
import dev.nyala.statehistory.search.Term;
import dev.nyala.statehistory.ship.SharedTraces;
import dev.nyala.statehistory.ship.StateHistory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ActionHistoryTest {
  private static final ActionFilter EVERYTHING =
      new ActionFilter(List.of(ActionFilter.Pattern.ALL), List.of());
  private static final Name ALICE = Name.of("alice");
  private static final List<Name> ACCOUNTS =
      Stream.of("eosio", "alice", "bob", "carol", "token", "items").map(Name::of).toList();

  @TempDir Path folder;

  private interface Check {
    void run(ActionHistory history, TestNode node);
  }

  private void after(String home, ActionFilter filter, List<SignedBlock> blocks, Check check)
      throws Exception {
    try (var node = new TestNode(folder.resolve(home))) {
      var history =
          node.own(
              new ActionHistory(
                  new ActionSettings(folder.resolve(home + "/history"), filter, false),
                  node.chain(),
                  SharedTraces.NONE,
                  new AbiCache(Duration.ofMinutes(1)),
                  node.newWriter()));
      node.start();
      node.apply(blocks);
      node.await(history.caughtUp());
      check.run(history, node);
    }
  }

  private static JsonNode actions(ActionHistory history, Name account, long position, long offset) {
    return ShipJson.of(out -> history.writeActions(out, account, position, offset)).get("actions");
  }

  private static List<String> summary(ActionHistory history, Name account) {
    return actions(history, account, 0, 999)
        .valueStream()
        .map(
            action ->
                action.get("account_action_seq")
                    + " "
                    + action.at("/action_trace/producer_block_id")
                    + action.at("/action_trace/receipt"))
        .toList();
  }

  private static List<Long> numbers(JsonNode actions) {
    return actions.valueStream().map(action -> action.get("account_action_seq").asLong()).toList();
  }

  @Test
  void forksAndRestartsLeaveWhatAStraightRunDoes() throws Exception {
    var straight = new HashMap<Name, List<String>>();
    after(
        "straight",
        EVERYTHING,
        Recording.between(2, Recording.LAST),
        (history, _) ->
            ACCOUNTS.forEach(account -> straight.put(account, summary(history, account))));
    List<SignedBlock> blocks = Recording.withForks();
    int onLosers = blocks.indexOf(Recording.DPOS_FORK.losers().getLast()) + 1;
    String loser = blocks.get(onLosers - 1).id().toString();
    after(
        "forked",
        EVERYTHING,
        blocks.subList(0, onLosers),
        (history, _) ->
            assertThat(summary(history, SystemNames.EOSIO))
                .anyMatch(action -> action.contains(loser)));
    after(
        "forked",
        EVERYTHING,
        blocks.subList(onLosers, blocks.size()),
        (history, _) ->
            ACCOUNTS.forEach(
                account ->
                    assertThat(summary(history, account))
                        .isNotEmpty()
                        .isEqualTo(straight.get(account))));
  }

  @Test
  void oldBlocksAreCommittedWhenAReaderAsks() throws Exception {
    after(
        "node",
        EVERYTHING,
        Recording.between(2, 7),
        (history, node) -> {
          List<String> before = summary(history, ALICE);
          node.apply(Recording.between(8, 9));
          assertThat(summary(history, ALICE)).isEqualTo(before);

          node.await(history.caughtUp());
          assertThat(summary(history, ALICE)).hasSizeGreaterThan(before.size());
        });
  }

  @Test
  void positionsAndOffsetsSelectAsInEosio() throws Exception {
    after(
        "node",
        EVERYTHING,
        Recording.between(2, 30),
        (history, _) -> {
          long count = summary(history, ALICE).size();
          assertThat(numbers(actions(history, ALICE, ActionHistory.END, -2)))
              .containsExactly(count - 2, count - 1);
          assertThat(numbers(actions(history, ALICE, 1, 2))).containsExactly(1L, 2L, 3L);
          assertThat(numbers(actions(history, ALICE, 1, -5))).containsExactly(0L, 1L);
          assertThat(numbers(actions(history, ALICE, 2, 0))).containsExactly(2L);
          assertThat(actions(history, ALICE, count, 5)).isEmpty();
          assertThat(actions(history, Name.of("nobody"), ActionHistory.END, -20)).isEmpty();
        });
  }

  @Test
  void filtersChooseTheActionsAndWhoseHistoryShowsThem() throws Exception {
    var filter =
        new ActionFilter(patterns("token:transfer:", "bob::alice"), patterns("token::bob"));
    after(
        "node",
        filter,
        Recording.between(2, 30),
        (history, _) -> {
          List<JsonNode> ofAlice = actions(history, ALICE, 0, 999).findValues("action_trace");
          assertThat(ofAlice.stream().map(trace -> trace.get("receiver").asString()))
              .containsOnly("token", "bob");
          assertThat(actions(history, Name.of("token"), 0, 999).findValues("act"))
              .isNotEmpty()
              .allSatisfy(
                  act -> {
                    assertThat(act.get("name").asString()).isEqualTo("transfer");
                    assertThat(act.findValuesAsString("actor")).doesNotContain("bob");
                  });
          assertThat(actions(history, SystemNames.EOSIO, 0, 999)).isEmpty();
        });
  }

  private static List<ActionFilter.Pattern> patterns(String... texts) {
    return Stream.of(texts).map(text -> ActionFilter.Pattern.parse(text).orElseThrow()).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "token", ":transfer:", "a:b:c:d", "Token::"})
  void aMalformedPatternIsRefused(String text) {
    assertThat(ActionFilter.Pattern.parse(text)).isEmpty();
  }

  @Test
  void aTransactionIsFoundByItsIdOrItsStartOrWithAHint() throws Exception {
    String id = Recording.block(8).transactions().getFirst().id().toString();
    after(
        "all",
        EVERYTHING,
        Recording.between(2, 9),
        (history, _) -> {
          JsonNode found =
              ShipJson.of(
                  out -> history.writeTransaction(out, id.substring(0, 9), OptionalLong.empty()));
          assertThat(found.get("id").asString()).isEqualTo(id);
          assertThat(found.at("/trx/trx/actions/0/data/memo").asString()).isEqualTo("rent");
          assertThat(
                  found.get("traces").valueStream().map(trace -> trace.get("receiver").asString()))
              .containsExactly("token", "alice", "bob");
          assertThatThrownBy(
                  () -> history.writeTransaction(new JsonWriter(), "abc", OptionalLong.empty()))
              .hasMessageContaining("8 to 64 hex digits");
        });
    after(
        "none",
        new ActionFilter(List.of(), List.of()),
        Recording.between(2, 9),
        (history, _) -> {
          assertThatThrownBy(
                  () -> history.writeTransaction(new JsonWriter(), id, OptionalLong.empty()))
              .hasMessageContaining("block_num_hint");
          assertThat(
                  ShipJson.of(out -> history.writeTransaction(out, id, OptionalLong.of(8)))
                      .at("/trx/receipt/status")
                      .asString())
              .isEqualTo("executed");
        });
  }

  @Test
  void keysAndControllersAreThoseOfTheHeadState() throws Exception {
    after(
        "node",
        EVERYTHING,
        Recording.withForks(),
        (history, node) -> {
          var byKey = new HashMap<PublicKey, Set<String>>();
          var byAccount = new HashMap<Name, Set<String>>();
          try (ChainReader reader = node.chain().readHead()) {
            for (PermissionRow row : reader.state().all(Tables.PERMISSIONS)) {
              row.auth()
                  .keys()
                  .forEach(
                      held ->
                          byKey
                              .computeIfAbsent(held.key(), _ -> new TreeSet<>())
                              .add(row.owner().toString()));
              row.auth()
                  .accounts()
                  .forEach(
                      held ->
                          byAccount
                              .computeIfAbsent(held.permission().actor(), _ -> new TreeSet<>())
                              .add(row.owner().toString()));
            }
          }
          assertThat(byAccount).isNotEmpty();
          byKey.forEach(
              (key, owners) ->
                  assertThat(names(out -> history.writeKeyAccounts(out, key)))
                      .containsExactlyElementsOf(owners));
          ACCOUNTS.forEach(
              account ->
                  assertThat(names(out -> history.writeControlledAccounts(out, account)))
                      .containsExactlyElementsOf(byAccount.getOrDefault(account, Set.of())));
        });
  }

  private static List<String> names(JsonContent answer) {
    return ShipJson.of(answer).iterator().next().valueStream().map(JsonNode::asString).toList();
  }

  /** All that can be asked for, but for times and finality. */
  private static List<String> answers(ActionHistory history) {
    var answers = new ArrayList<String>();
    for (Name account : ACCOUNTS) {
      JsonNode actions = actions(history, account, 0, 999);
      actions.findParents("elapsed").forEach(trace -> ((ObjectNode) trace).remove("elapsed"));
      answers.add(actions.toString());
    }
    try (ActionSearch search = history.search()) {
      for (Term term : List.of(Term.ANY, Term.field("from", "alice"))) {
        var request =
            new ActionSearch.Request(
                new Query.Has(term), 0, Long.MAX_VALUE, true, 0, 999, 0, false);
        List<Long> sequences = search.find(request).sequences();
        assertThat(sequences).isNotEmpty();
        for (long sequence : sequences) {
          ActionSearch.Found found = search.at(sequence);
          answers.add(
              List.of(
                      found.group().receipts(),
                      found.bill(),
                      found.block().origin(),
                      search.transaction(found.group().first().trxId().toString()).size())
                  .toString());
        }
      }
    }
    return answers;
  }

  private ActionHistory searching(
      TestNode node, String home, ActionFilter filter, SharedTraces log) {
    return node.own(
        new ActionHistory(
            new ActionSettings(folder.resolve(home + "/history"), filter, true),
            node.chain(),
            log,
            new AbiCache(Duration.ofMinutes(1)),
            node.newWriter()));
  }

  private List<String> answersAfter(
      String home,
      ActionFilter filter,
      List<SignedBlock> blocks,
      Function<TestNode, SharedTraces> log)
      throws Exception {
    try (var node = new TestNode(folder.resolve(home))) {
      ActionHistory history = searching(node, home, filter, log.apply(node));
      node.start();
      node.apply(blocks);
      node.await(history.caughtUp());
      return answers(history);
    }
  }

  @Test
  void sharedTracesAnswerTheSameAfterTheLogIsPrunedAndDeleted() throws Exception {
    List<String> expected =
        answersAfter(
            "apart", EVERYTHING, Recording.between(2, Recording.LAST), _ -> SharedTraces.NONE);
    Path logs = folder.resolve("logs");
    var layout = new LogLayout.Split(10, 1, logs.resolve("retained"), null);
    assertThat(
            answersAfter(
                "shared",
                EVERYTHING,
                Recording.withForks(),
                node -> node.history(logs, layout).sharedTraces(true)))
        .isEqualTo(expected);
    DurableFiles.deleteTree(logs);
    assertThat(answersAfter("shared", EVERYTHING, List.of(), _ -> SharedTraces.NONE))
        .isEqualTo(expected);

    Path link = folder.resolve("shared/history/linked/1.log");
    Files.write(link, new byte[(int) Files.size(link)]);
    assertThatThrownBy(() -> answersAfter("shared", EVERYTHING, List.of(), _ -> SharedTraces.NONE))
        .hasMessageContaining("no longer has the traces of block 2");
  }

  @ParameterizedTest
  @CsvSource({"actions-v1, token::, false", "actions-v1, token::, true", "actions-v5, *, false"})
  void aStoreOfEachFormatAnswersAsANewOneAndGoesOn(String fixture, String kept, boolean hasLog)
      throws Exception {
    var filter = new ActionFilter(patterns(kept), List.of());
    List<String> expected =
        answersAfter("new", filter, Recording.between(2, 30), _ -> SharedTraces.NONE);
    Path home = folder.resolve("old/history");
    Fixtures.unpack(fixture, home);
    try (var node = new TestNode(folder.resolve("old"))) {
      StateHistory logs = node.history(folder.resolve("logs"));
      node.start();
      node.apply(Recording.between(2, 7));
      node.await(logs.caughtUp());
      ActionHistory history =
          searching(node, "old", filter, hasLog ? logs.sharedTraces(true) : SharedTraces.NONE);
      assertThat(Files.exists(home.resolve("linked")))
          .isEqualTo(hasLog || fixture.equals("actions-v5"));
      node.apply(Recording.between(8, 30));
      node.await(history.caughtUp());
      assertThat(answers(history)).isEqualTo(expected);
    }
    assertThatThrownBy(() -> ActionTables.open(home, Digest.ZERO))
        .hasMessageContaining("belongs to chain");
  }
}
