package dev.nyala.httpapi.chain;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.history.PastReads;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.past.PastView;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What the reading routes share.
 *
 * @param past empty if the node keeps no past state
 */
public record Reads(Chain chain, AbiCache abis, Paging paging, Optional<PastReads> past) {
  static final Route.Family FAMILY = new Route.Family("/v1/chain/", Category.CHAIN_RO, 200);

  /** A route's work on an open view. */
  interface Query<P> {
    void answer(P params, ChainReader reader, JsonWriter out);
  }

  /** Parameters that may name the block after which the state is read. */
  public interface AtBlock {
    Optional<Long> blockNum();
  }

  /** A route's work on the state that its request chose. */
  public interface StateQuery<P> {
    void answer(P params, StateAtBlock at, JsonWriter out);
  }

  /**
   * A route that reads the present state or, if its request has a {@code block_num}, a past one.
   */
  <P extends AtBlock> Route atAnyBlock(
      String name, String summary, Body<P> body, StateQuery<P> query) {
    return atAnyBlock(FAMILY, name, summary, body, query);
  }

  /** The same under another prefix. */
  public <P extends AtBlock> Route atAnyBlock(
      Route.Family family, String name, String summary, Body<P> body, StateQuery<P> query) {
    return family.replyingLater(
        name,
        summary,
        body,
        params ->
            params.blockNum().isPresent()
                ? inThePast(params.blockNum().get(), params, query)
                : CompletableFuture.completedFuture(now(params, query)));
  }

  private <P> Reply now(P params, StateQuery<P> query) {
    try (ChainReader reader = chain.read()) {
      BlockState head = reader.view().head();
      var at = new StateAtBlock(reader.state(), head.id(), head.timestamp(), false);
      return Reply.json(FAMILY.status(), out -> query.answer(params, at, out));
    }
  }

  private <P> CompletableFuture<Reply> inThePast(long blockNum, P params, StateQuery<P> query) {
    PastReads reads =
        past.orElseThrow(
            () ->
                ErrorCode.UNKNOWN_BLOCK.because(
                    "this node keeps no past state; leave block_num out, or ask a node that runs with past-state-blocks"));
    return reads.answer(
        out -> {
          try (PastView view = reads.state().at(blockNum)) {
            query.answer(
                params, new StateAtBlock(view, view.block().id(), view.block().time(), true), out);
          }
        });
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

  List<AbiDefinition.TableType> tablesOf(StateReader state, Name name) {
    return abis.tablesOf(name, account(state, name).abi());
  }
}
