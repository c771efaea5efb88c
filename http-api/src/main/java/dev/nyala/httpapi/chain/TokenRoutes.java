package dev.nyala.httpapi.chain;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Balances and supplies, from any contract with the standard token's tables. */
public record TokenRoutes(Reads reads) {
  private static final Name ACCOUNTS = Name.of("accounts");
  private static final Name STAT = Name.of("stat");

  record Balance(Name code, Name account, Optional<String> symbol, Optional<Long> blockNum)
      implements Reads.AtBlock {}

  record Stats(Name code, String symbol, Optional<Long> blockNum) implements Reads.AtBlock {}

  public List<Route> routes() {
    return List.of(
        reads.atAnyBlock(
            "get_currency_balance",
            "An account's tokens in one contract.",
            Body.required(Balance.class),
            this::balance),
        reads.atAnyBlock(
            "get_currency_stats",
            "A token's supply and issuer.",
            Body.required(Stats.class),
            this::stats));
  }

  private void balance(Balance params, StateAtBlock at, JsonWriter out) {
    out.beginArray();
    for (ContractRow row : rows(at.state(), params.code(), params.account(), ACCOUNTS)) {
      Asset balance = ErrorCode.ASSET_TYPE.covering(() -> new ByteReader(row.value()).readAsset());
      if (params.symbol().isEmpty()) {
        out.text(balance);
      } else if (params.symbol().get().equalsIgnoreCase(balance.symbol().code().toString())) {
        out.text(balance);
        break;
      }
    }
    out.endArray();
  }

  private void stats(Stats params, StateAtBlock at, JsonWriter out) {
    out.beginObject();
    // As in nodeos, a symbol that is too long is one that no token has.
    String symbol = params.symbol().toUpperCase(Locale.ROOT);
    long scope = symbol.matches("[A-Z]{8,}") ? 0 : SymbolCode.of(symbol).bits();
    for (ContractRow row : rows(at.state(), params.code(), new Name(scope), STAT)) {
      var in = new ByteReader(row.value());
      ErrorCode.ASSET_TYPE.covering(
          () -> {
            Asset supply = in.readAsset();
            return out.key(supply.symbol().code().toString())
                .beginObject()
                .field("supply", supply)
                .field("max_supply", in.readAsset())
                .field("issuer", in.readName())
                .endObject();
          });
    }
    out.endObject();
  }

  private Iterable<ContractRow> rows(StateReader state, Name code, Name scope, Name table) {
    return ContractRows.all(
        state, code, scope, ContractRows.declared(reads.tablesOf(state, code), table).name());
  }
}
