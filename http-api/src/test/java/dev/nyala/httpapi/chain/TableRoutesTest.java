package dev.nyala.httpapi.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.httpapi.Answer;
import dev.nyala.httpapi.ApiChain;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * eosio's table {@code accounts} has the rows 0 to 9 in scope alice, indexed by a third of their
 * key.
 */
class TableRoutesTest {
  private static final Name EOSIO = SystemNames.EOSIO;
  private static final String ABI =
      "{'version':'eosio::abi/1.1','structs':[{'name':'account','base':'','fields':[{'name':'balance','type':'asset'}]}],"
          + "'tables':[{'name':'accounts','index_type':'i64','type':'account'}]}";
  @AutoClose private static final ApiChain NODE = new ApiChain(TableRoutesTest::addRows);
  private static final List<Route> ROUTES =
      Stream.concat(
              Stream.of(
                  new GetTableRows(NODE.reads).route(), new GetTableByScope(NODE.reads).route()),
              new TokenRoutes(NODE.reads).routes().stream())
          .toList();

  private static void addRows(StateLayer state) {
    state.update(
        Tables.ACCOUNTS,
        AccountRow.find(state, EOSIO).withAbi(AbiJson.pack(Json.parse(ABI.replace('\'', '"')))));
    long table = addTable(state, "alice", "accounts");
    for (long key = 0; key < 10; key++) {
      state.insert(
          Tables.CONTRACT_ROWS,
          new ContractRow(
              table,
              key,
              EOSIO,
              new ByteWriter()
                  .writeAsset(new Asset(key, Symbol.of(0, key == 9 ? "ONE" : "SYS")))
                  .toBytes()));
      state.insert(
          Tables.secondaryRows(SecondaryKind.UINT64),
          new SecondaryRow(table, key, EOSIO, new ByteWriter().writeUint64(key / 3).toBytes()));
    }
    Stream.of("first", "second", "third").forEach(name -> addTable(state, "bob", name));
    addTable(state, "carol", "accounts");
  }

  @CanIgnoreReturnValue
  private static long addTable(StateLayer state, String scope, String table) {
    long id = state.nextId(Tables.CONTRACT_TABLES);
    state.insert(
        Tables.CONTRACT_TABLES,
        new ContractTableRow(id, EOSIO, Name.of(scope), Name.of(table), EOSIO, 1));
    return id;
  }

  /** The given fields come first, and so override the others. */
  private static Answer rows(String fields) {
    return Answer.of(
        ROUTES,
        "get_table_rows",
        "{" + fields + ",'json':true,'code':'eosio','scope':'alice','table':'accounts'}");
  }

  private static String keysIn(Answer page) {
    return page.get("rows").elements().stream()
        .map(row -> row.get("balance").string().substring(0, 1))
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'limit':3 | 012 | 3",
        "'limit':3,'reverse':true | 987 | 6",
        "'lower_bound':4,'upper_bound':6 | 456 |",
        "'lower_bound':6,'upper_bound':4 | |",
        "'scope':'nobody' | |",
        "'index_position':2,'key_type':'i64','lower_bound':1,'upper_bound':1 | 345 |",
        "'index_position':'secondary','key_type':'i64','limit':4 | 0123 | 1"
      })
  void bothBoundsAreIncludedAndTheNextKeyIsThatOfTheFirstRowLeftOut(
      String fields, String keys, String nextKey) {
    Answer page = rows(fields);
    assertThat(keysIn(page)).isEqualTo(Objects.toString(keys, ""));
    assertThat(page.get("more").bool()).isEqualTo(nextKey != null);
    assertThat(page.get("next_key").string()).isEqualTo(Objects.toString(nextKey, ""));
  }

  @ParameterizedTest
  @CsvSource({"false, 0123456789", "true, 9876543210"})
  void aCursorPagesThroughEqualSecondaryKeysWithoutRepeats(boolean reverse, String keys) {
    var seen = new StringBuilder();
    String cursor = "";
    for (int page = 0; page < 5; page++) {
      Answer answer =
          rows(
              "'index_position':2,'key_type':'i64','limit':2,'reverse':%s,'cursor':'%s'"
                  .formatted(reverse, cursor));
      seen.append(keysIn(answer));
      cursor = answer.get("next_cursor").string();
    }
    assertThat(seen).hasToString(keys);
    assertThat(cursor).isEmpty();
  }

  @Test
  void aRowCanComePackedAndWithItsPayer() {
    Json row =
        rows("'json':false,'show_payer':true,'lower_bound':9").get("rows").elements().getFirst();
    assertThat(new ByteReader(row.get("data").hex()).readAsset()).isEqualTo(Asset.of("9 ONE"));
    assertThat(row.get("payer").name()).isEqualTo(EOSIO);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'code':'nobody' | no account",
        "'table':'other' | lists no table",
        "'table':'thirteenchara' | at most 12",
        "'index_position':'last' | index_position",
        "'index_position':2 | needs a key_type"
      })
  void aMistakeIsNamed(String fields, String fault) {
    assertThat(rows(fields).detail()).contains(fault);
  }

  @ParameterizedTest
  @CsvSource({
    "alice, 2, alice, bob",
    "bob, 1, bob bob bob, carol",
    "bob, 4, bob bob bob carol, ''"
  })
  void aPageOfScopesEndsWithAWholeScope(String from, int limit, String scopes, String more) {
    Answer page =
        Answer.of(
            ROUTES,
            "get_table_by_scope",
            "{'code':'eosio','lower_bound':'%s','limit':%d}".formatted(from, limit));
    assertThat(page.get("rows").list(row -> row.get("scope").string()))
        .containsExactly(scopes.split(" ", -1));
    assertThat(page.get("more").string()).isEqualTo(more);
  }

  @Test
  void aBalanceIsChosenByItsSymbolInAnyCase() {
    assertThat(
            Answer.of(
                    ROUTES,
                    "get_currency_balance",
                    "{'code':'eosio','account':'alice','symbol':'one'}")
                .json()
                .list(Json::string))
        .containsExactly("9 ONE");
  }

  @Test
  void aBalanceIsTheFirstOfItsSymbolEvenIfTheAbisTypesMakeNoSense() {
    String faulty = ABI.replace("'asset'", "'undefined'").replace('\'', '"');
    try (var node =
        new ApiChain(
            state -> {
              addRows(state);
              state.update(
                  Tables.ACCOUNTS,
                  AccountRow.find(state, EOSIO).withAbi(AbiJson.pack(Json.parse(faulty))));
            })) {
      assertThat(
              Answer.of(
                      new TokenRoutes(node.reads).routes(),
                      "get_currency_balance",
                      "{'code':'eosio','account':'alice','symbol':'SYS'}")
                  .json()
                  .list(Json::string))
          .containsExactly("0 SYS");
    }
  }
}
