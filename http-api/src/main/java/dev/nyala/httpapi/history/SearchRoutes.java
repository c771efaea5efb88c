package dev.nyala.httpapi.history;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.actions.ActionHistory;
import dev.nyala.statehistory.actions.ActionSearch;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** {@code /v2/history}, as Hyperion serves it. */
public record SearchRoutes(ActionHistory history, Executor threads) {
  private static final Route.Family FAMILY =
      new Route.Family("/v2/history/", Category.HISTORY, 200);

  /** A page ends at this size, and its cursor leads on. A small heap allows only small replies. */
  private static final int MAX_PAGE_BYTES = Math.min(16 << 20, JsonWriter.MAX_BYTES / 4);

  /** Each action's decoding has a limit too, but a reply may hold thousands of slow ones. */
  private static final Duration MAX_DECODING_TIME = Duration.ofSeconds(5);

  private interface Answer {
    void write(Json parameters, ActionSearch search, JsonWriter out);
  }

  public List<Route> routes() {
    return List.of(
        route(
            "get_actions",
            "Actions by account, contract, name, data, block or time.",
            SearchRoutes::actions),
        route("get_transaction", "A transaction's actions, by its id.", SearchRoutes::transaction));
  }

  private Route route(String name, String summary, Answer answer) {
    return FAMILY.replyingLater(
        name,
        summary,
        Body.inUrl(Json.class),
        parameters -> history.caughtUp().thenApplyAsync(_ -> reply(parameters, answer), threads));
  }

  private Reply reply(Json parameters, Answer answer) {
    long started = System.nanoTime();
    try (ActionSearch search = history.search()) {
      return Reply.json(
          FAMILY.status(),
          out -> {
            answer.write(parameters, search, out.beginObject());
            BlockState head = search.chain().head();
            out.field("last_indexed_block", head.blockNum())
                .field("last_indexed_block_time", head.timestamp());
            long micros = TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - started);
            out.key("query_time_ms")
                .json(Bytes.ofUtf8(BigDecimal.valueOf(micros, 3).toPlainString()))
                .endObject();
          });
    } catch (ChainException refusal) {
      return Reply.json(
          400,
          out ->
              out.beginObject()
                  .field("statusCode", 400)
                  .field("error", "Bad Request")
                  .field("message", refusal.detail())
                  .endObject());
    }
  }

  private static void actions(Json given, ActionSearch search, JsonWriter out) {
    var parameters = new SearchParameters(given, search);
    ActionSearch.Page page = search.find(parameters.request());
    long irreversibleNum = search.chain().irreversible().blockNum();
    out.field("cached", false).field("lib", irreversibleNum);
    out.key("total").beginObject().key("value").bare(page.total());
    out.field("relation", page.isTotalExact() ? "eq" : "gte").endObject();

    // A page can end early instead, so none of its actions is left as hex for lack of time.
    var json = new HyperionJson(parameters.isOn("noBinary"), () -> false);
    BooleanSupplier isLate = deadline();
    boolean isCutShort = page.isCutShort();
    boolean isSimple = parameters.isOn("simple");
    OptionalLong checked =
        parameters.isOn("checkLib") ? OptionalLong.of(irreversibleNum) : OptionalLong.empty();
    OptionalLong next = page.next();
    out.key(isSimple ? "simple_actions" : "actions").beginArray();
    for (long sequence : page.sequences()) {
      boolean endsLate = sequence != page.sequences().getFirst() && isLate.getAsBoolean();
      if (endsLate || out.size() >= MAX_PAGE_BYTES) {
        isCutShort |= endsLate;
        next = OptionalLong.of(sequence);
        break;
      }
      if (isSimple) {
        json.simple(out, search.at(sequence), checked);
      } else {
        json.listed(out, search.at(sequence));
      }
    }
    out.endArray();
    next.ifPresent(sequence -> out.field("next_cursor", Long.toString(sequence)));
    if (isCutShort) {
      out.field("timed_out", true);
    }
  }

  private static BooleanSupplier deadline() {
    long started = System.nanoTime();
    return () -> System.nanoTime() - started > MAX_DECODING_TIME.toNanos();
  }

  private static void transaction(Json parameters, ActionSearch search, JsonWriter out) {
    String id = parameters.get("id").text();
    List<ActionSearch.Found> actions = search.transaction(id);
    out.field("executed", !actions.isEmpty())
        .field(
            "trx_id",
            actions.isEmpty() ? id : actions.getFirst().group().first().trxId().toString())
        .field("lib", search.chain().irreversible().blockNum())
        .field("cached_lib", false);
    if (!actions.isEmpty()) {
      int count = actions.stream().mapToInt(found -> found.group().receipts().size()).sum();
      var json = new HyperionJson(false, deadline());
      out.key("actions").array(actions, (to, found) -> json.inTransaction(to, found, count));
    }
  }
}
