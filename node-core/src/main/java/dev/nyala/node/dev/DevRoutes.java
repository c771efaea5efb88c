package dev.nyala.node.dev;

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
import java.util.function.BiConsumer;

/** The routes that only a development chain has. Each answers with the head block. */
record DevRoutes(DevNode node) {
  private static final Route.Family FAMILY =
      new Route.Family("/v1/dev/", Category.PRODUCER_RW, 200);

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

  record Saved(Optional<Long> id) {}

  List<Route> routes() {
    return List.of(
        route(
            "produce_blocks",
            "Makes blocks at once.",
            Body.optional(Blocks.class),
            (params, _) -> node.steer(dev -> dev.produce(params.count()))),
        route(
            "advance_time",
            "Makes one block, some seconds after the head or at a given time.",
            Body.required(Time.class),
            (params, _) -> node.steer(dev -> dev.advanceTo(params.from(dev.time())))),
        route(
            "save",
            "Saves the state, and gives an id to revert to.",
            Body.NONE,
            (_, out) -> out.field("id", node.save())),
        route(
            "revert",
            "Returns to a saved state, with its block number and its time.",
            Body.required(Saved.class),
            (params, _) ->
                node.revert(
                    params
                        .id()
                        .orElseThrow(
                            () ->
                                new IllegalArgumentException(
                                    "give the id that /v1/dev/save answered with")))));
  }

  private <P> Route route(
      String name, String summary, Body<P> body, BiConsumer<P, JsonWriter> work) {
    return FAMILY
        .direct(
            name,
            summary,
            body,
            (params, out) ->
                node.exclusively(
                    () -> {
                      try {
                        work.accept(params, out.beginObject());
                      } catch (IllegalArgumentException mistake) {
                        throw ErrorCode.INVALID_HTTP_REQUEST.because(
                            String.valueOf(mistake.getMessage()));
                      }
                      node.steer(
                          dev -> {
                            BlockState head = dev.head();
                            out.field("head_block_num", head.blockNum())
                                .field("head_block_id", head.id())
                                .field("head_block_time", head.timestamp())
                                .endObject();
                          });
                    }))
        .slow();
  }

  /** Where no signature is checked, a wallet that lacks the keys is told that it needs none. */
  static Route needingNoKeys(Route route) {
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
