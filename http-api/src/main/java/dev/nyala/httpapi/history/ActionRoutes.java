package dev.nyala.httpapi.history;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.actions.ActionHistory;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;

/** {@code /v1/history}, as EOSIO 2.0 served it. */
public record ActionRoutes(ActionHistory history, Executor threads) {
  private static final Route.Family FAMILY =
      new Route.Family("/v1/history/", Category.HISTORY, 200);
  private static final int DEFAULT_OFFSET = -20;

  record ActionsParams(Name accountName, Optional<Integer> pos, Optional<Integer> offset) {}

  record TransactionParams(String id, Optional<Long> blockNumHint) {}

  record KeyParams(PublicKey publicKey) {}

  record ControlledParams(Name controllingAccount) {}

  public List<Route> routes() {
    return List.of(
        route(
            "get_actions",
            "An account's actions, by their position in its history.",
            ActionsParams.class,
            (params, out) ->
                history.writeActions(
                    out,
                    params.accountName(),
                    params.pos().map(Long::valueOf).orElse(ActionHistory.END),
                    params.offset().orElse(DEFAULT_OFFSET))),
        route(
            "get_transaction",
            "A transaction and those of its actions that were kept.",
            TransactionParams.class,
            (params, out) ->
                history.writeTransaction(
                    out,
                    params.id(),
                    params.blockNumHint().map(OptionalLong::of).orElse(OptionalLong.empty()))),
        route(
            "get_key_accounts",
            "The accounts that have a key in a permission.",
            KeyParams.class,
            (params, out) -> history.writeKeyAccounts(out, params.publicKey())),
        route(
            "get_controlled_accounts",
            "The accounts that have an account in a permission.",
            ControlledParams.class,
            (params, out) -> history.writeControlledAccounts(out, params.controllingAccount())));
  }

  /**
   * Slow, so that an answer is never written on a network thread, however soon the history has
   * caught up.
   */
  private <P> Route route(
      String name, String summary, Class<P> type, BiConsumer<P, JsonWriter> answer) {
    return FAMILY
        .later(
            name,
            summary,
            Body.required(type),
            params ->
                history
                    .caughtUp()
                    .<JsonContent>thenApplyAsync(_ -> out -> answer.accept(params, out), threads))
        .slow();
  }
}
