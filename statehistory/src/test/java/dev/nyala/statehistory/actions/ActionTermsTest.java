package dev.nyala.statehistory.actions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.search.Term;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ActionTermsTest {
  private static final Name WORDY = Name.of("wordy");
  private static final Name WORDIER = Name.of("wordier");
  private static final Name PLAIN = Name.of("plain");
  private static final Name NOTE = Name.of("note");

  private static final int ABSENT_FIELDS = 2_000;

  @TempDir Path folder;

  /** The data is one byte, {@code n}, after so many optional fields with long names. */
  private static Bytes abi(int absentFields, int nameLength) {
    String absent =
        IntStream.range(0, absentFields)
            .mapToObj(i -> "{'name':'%s%d','type':'uint8?'},".formatted("x".repeat(nameLength), i))
            .collect(Collectors.joining());
    String abi =
        "{'version':'eosio::abi/1.1','actions':[{'name':'note','type':'note'}],'structs':["
            + "{'name':'note','base':'','fields':["
            + absent
            + "{'name':'n','type':'uint8'}]}]}";
    return Bytes.wrap(AbiJson.read(Json.parse(abi.replace('\'', '"'))).pack());
  }

  private static void setAbi(IndexStore store, Name account, Bytes packed) {
    store.put(
        ActionTables.ABIS,
        ActionTables.abiKey(account, 1),
        Bytes.wrap(new StoredAbi(StoredAbi.NOT_SEEN, packed).pack()));
  }

  private static List<Term> termsOf(ActionTerms terms, ActionGroup group) {
    var found = new ArrayList<Term>();
    terms.forEach(group, found::add);
    return found;
  }

  private static ActionGroup note(Name contract) {
    var receipt = new ActionReceipt(contract, Digest.ZERO, 1, 1, List.of(), 1, 1);
    var act =
        new Action(
            contract,
            NOTE,
            List.of(),
            Bytes.fromHex("00".repeat(contract.equals(PLAIN) ? 0 : ABSENT_FIELDS) + "07"));
    return new ActionGroup(
        new ActionTrace(
            1,
            0,
            0,
            Optional.of(receipt),
            contract,
            act,
            false,
            0,
            Bytes.EMPTY,
            Digest.ZERO,
            2,
            BlockTimestamp.ZERO,
            Optional.empty(),
            List.of(),
            Optional.empty(),
            OptionalLong.empty(),
            Bytes.EMPTY),
        List.of(receipt));
  }

  @Test
  void aContractWhoseAbiBlowsItsDataUpLosesItsOwnFieldsAlone() {
    try (IndexStore store = ActionTables.open(folder, Digest.ZERO);
        Database database = Database.inMemory(Tables.SCHEMA);
        StateLayer state = database.newLayer(database.checkpointRoot())) {
      setAbi(store, WORDY, abi(ABSENT_FIELDS, 100));
      setAbi(store, WORDIER, abi(ABSENT_FIELDS, 200));
      setAbi(store, PLAIN, abi(0, 0));
      var terms =
          new ActionTerms(
              new PastAbis(
                  new ActionTables(store.changes(), new LogLinks(folder)),
                  state,
                  new AbiCache(Duration.ofMinutes(1))));
      Term field = Term.field("n", "7");

      assertThat(termsOf(terms, note(WORDY))).contains(field);
      assertThat(termsOf(terms, note(WORDY))).contains(field);
      assertThat(termsOf(terms, note(WORDY)))
          .doesNotContain(field)
          .contains(Term.contract(WORDY), Term.action(NOTE));
      assertThat(termsOf(terms, note(WORDIER))).doesNotContain(field);
      assertThat(termsOf(terms, note(PLAIN))).contains(field);
    }
  }

  @Test
  void manyWordyContractsShareOneAllowance() {
    try (IndexStore store = ActionTables.open(folder, Digest.ZERO);
        Database database = Database.inMemory(Tables.SCHEMA);
        StateLayer state = database.newLayer(database.checkpointRoot())) {
      List<Name> wordy = "abcdefghij".chars().mapToObj(c -> Name.of("wordy" + (char) c)).toList();
      wordy.forEach(contract -> setAbi(store, contract, abi(ABSENT_FIELDS, 100)));
      setAbi(store, PLAIN, abi(0, 0));
      var terms =
          new ActionTerms(
              new PastAbis(
                  new ActionTables(store.changes(), new LogLinks(folder)),
                  state,
                  new AbiCache(Duration.ofMinutes(1))));
      Term field = Term.field("n", "7");

      // Each is about 155 KiB beyond proportion.
      assertThat(wordy.stream().filter(contract -> termsOf(terms, note(contract)).contains(field)))
          .containsExactlyElementsOf(wordy.subList(0, 6));
      assertThat(termsOf(terms, note(PLAIN))).contains(field);
    }
  }

  @Test
  void fieldsAreIndexedByTheTextsThatAnswersShow() {
    String definition =
        """
        {"version":"eosio::abi/1.1","structs":[
          {"name":"base","base":"","fields":[{"name":"n","type":"int32"}]},
          {"name":"note","base":"base","fields":[{"name":"plain","type":"string"},
            {"name":"odd","type":"string"},{"name":"big","type":"uint64"},{"name":"real","type":"float64"},
            {"name":"flag","type":"bool"},{"name":"none","type":"name?"},{"name":"list","type":"base[]"},
            {"name":"inner","type":"base"}]}]}\
        """;
    String value =
        """
        {"n":-7,"plain":"né 😀","odd":"a\\"b\\\\c\\n","big":"18446744073709551615","real":0.5,"flag":true,
         "none":null,"list":[{"n":1}],"inner":{"n":2}}\
        """;
    var abi = new Abi(AbiJson.read(Json.parse(definition)), Duration.ofMinutes(1));
    var out = new JsonWriter();
    Json texts = abi.writeWithTexts(out, "note", abi.pack("note", Json.parse(value)));
    Json shown = Json.parse(out.toBytes());
    assertThat(texts.fields().keySet()).isEqualTo(shown.fields().keySet());
    for (String field : List.of("n", "plain", "odd", "big", "real", "flag")) {
      assertThat(texts.get(field).string()).isEqualTo(shown.get(field).text());
    }
    assertThat(List.of("none", "list", "inner")).allMatch(field -> texts.get(field).isNull());
  }

  private static Optional<Json> decoded(int absentFields, int nameLength) {
    var act = new Action(WORDY, NOTE, List.of(), Bytes.fromHex("00".repeat(absentFields) + "07"));
    return ActionData.decoded(
        act,
        account -> new AbiCache(Duration.ofMinutes(1)).of(account, abi(absentFields, nameLength)));
  }

  @Test
  void dataThatWouldFailAPageIsLeftUndecoded() {
    assertThat(decoded(1, 40_000).orElseThrow().get("n").text()).isEqualTo("7");
    assertThat(decoded(1, 60_000)).as("a name that is too long to parse").isEmpty();
    assertThat(decoded(110, 40_000)).as("over 4 MiB").isEmpty();
  }
}
