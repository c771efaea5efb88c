package dev.nyala.httpapi.dev;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;

/** The routes that only a development chain has. Each answers with the head block. */
public record DevRoutes(DevControls controls) {
  static final Route.Family FAMILY = new Route.Family("/v1/dev/", Category.PRODUCER_RW, 200);

  private static final Set<String> NEEDING_ALL_STATE =
      Set.of(
          "/v1/chain/get_accounts_by_authorizers",
          "/v1/history/get_controlled_accounts",
          "/v1/history/get_key_accounts",
          "/v1/producer/create_snapshot",
          "/v1/producer/get_integrity_hash",
          "/v1/producer/schedule_snapshot");

  record Blocks(@Default("1") long count) {}

  record Time(Optional<Long> seconds, Optional<String> to) {
    Instant from(Instant now) {
      if (seconds.isPresent() == to.isPresent()) {
        throw new IllegalArgumentException(
            "give either seconds, or a time such as 2030-01-31T12:00:00 as to");
      }
      return seconds.map(now::plusSeconds).orElseGet(() -> parse(to.orElseThrow()));
    }

    private static Instant parse(String text) {
      try {
        return TimePoint.of(text.replaceFirst("Z$", "")).toInstant();
      } catch (ChainException error) {
        throw new IllegalArgumentException("to: " + error.detail(), error);
      }
    }
  }

  record SavedId(Optional<Long> id) {
    long require() {
      return id.orElseThrow(
          () -> new IllegalArgumentException("give the id that /v1/dev/save answered with"));
    }
  }

  public List<Route> routes() {
    return List.of(
        route(
            "produce_blocks",
            "Makes blocks at once.",
            Body.optional(Blocks.class),
            (params, _) -> controls.produce(params.count())),
        route(
            "advance_time",
            "Makes one block, some seconds after the head or at a given time.",
            Body.required(Time.class),
            (params, _) -> controls.advanceTime(params::from)),
        route(
            "save",
            "Saves the state, and gives an id to revert to.",
            Body.NONE,
            (_, out) -> {
              DevControls.Saved saved = controls.save();
              out.field("id", saved.id());
              return saved.head();
            }),
        route(
            "revert",
            "Returns to a saved state, with its block number and its time.",
            Body.required(SavedId.class),
            (params, _) -> controls.revert(params.require())),
        setUp("set_row", "Adds or replaces a contract's row.", SetupRequest.SetRow.class),
        setUp("delete_row", "Removes a contract's row.", SetupRequest.DeleteRow.class),
        setUp(
            "set_balance", "Sets an account's balance of a token.", SetupRequest.SetBalance.class),
        setUp("set_code", "Replaces any account's code or ABI.", SetupRequest.SetCode.class),
        setUp("set_key", "Replaces any account's keys.", SetupRequest.SetKey.class));
  }

  private <P extends SetupRequest> Route setUp(String name, String summary, Class<P> type) {
    return route(name, summary, Body.required(type), (params, _) -> controls.setUp(params));
  }

  /** {@code work} may write fields of its own, and returns the head. */
  private static <P> Route route(
      String name, String summary, Body<P> body, BiFunction<P, JsonWriter, BlockState> work) {
    return FAMILY
        .direct(
            name,
            summary,
            body,
            (params, out) -> {
              BlockState head;
              try {
                head = work.apply(params, out.beginObject());
              } catch (IllegalArgumentException mistake) {
                throw ErrorCode.INVALID_HTTP_REQUEST.because(String.valueOf(mistake.getMessage()));
              }
              out.field("head_block_num", head.blockNum())
                  .field("head_block_id", head.id())
                  .field("head_block_time", head.timestamp())
                  .endObject();
            })
        .slow();
  }

  /**
   * On a fork any read may wait for the source, and none can list the whole state. A route that
   * would answer from the fork's own rows alone is refused.
   */
  public static Route onFork(Route route) {
    if (!NEEDING_ALL_STATE.contains(route.path())) {
      return route.slow();
    }
    return route.handledBy(
        _ -> {
          throw ErrorCode.UNSUPPORTED_FEATURE.because(
              "this route needs the whole state, which a fork never has; use nyala dev --snapshot");
        });
  }

  /** Where no signature is checked, a wallet that lacks the keys is told that it needs none. */
  public static Route needingNoKeys(Route route) {
    if (!route.path().equals("/v1/chain/get_required_keys")) {
      return route;
    }
    Reply none =
        Reply.json(
            200, out -> out.beginObject().key("required_keys").beginArray().endArray().endObject());
    return route.handledBy(
        body -> route.answer(body, true).thenApply(reply -> reply.status() == 401 ? none : reply));
  }
}
