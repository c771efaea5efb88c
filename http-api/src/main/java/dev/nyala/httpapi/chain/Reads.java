package dev.nyala.httpapi.chain;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/** What the reading routes share. */
public record Reads(Chain chain, AbiCache abis, Paging paging) {
  static final Route.Family FAMILY = new Route.Family("/v1/chain/", Category.CHAIN_RO, 200);

  /** A route's work on an open view. */
  interface Query<P> {
    void answer(P params, ChainReader reader, JsonWriter out);
  }

  <P> Route route(String name, String summary, Body<P> body, Query<P> query) {
    return FAMILY.direct(
        name,
        summary,
        body,
        (params, out) -> {
          try (ChainReader reader = chain.read()) {
            query.answer(params, reader, out);
          }
        });
  }

  static AccountRow account(StateReader state, Name name) {
    AccountRow account = AccountRow.find(state, name);
    if (account == null) {
      throw ErrorCode.ACCOUNT_QUERY.because("there is no account '" + name + "'");
    }
    return account;
  }

  /** The ABI of an account that must exist. */
  Optional<Abi> abiOf(StateReader state, Name name) {
    return Optional.ofNullable(abis.of(name, account(state, name).abi()));
  }
}
