package dev.nyala.httpapi.light;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.Tables;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.light.LightIndex;
import dev.nyala.statehistory.light.LightTables;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * {@code /api}. As in the Light API, a single number and an error are plain text.
 *
 * @param network the name that URLs give this chain
 */
public record LightRoutes(String network, LightIndex index, Chain chain, Executor threads) {
  private static final Route.Family FAMILY = new Route.Family("/api/", Category.HISTORY, 200);

  private static final long MAX_SECONDS_BEHIND = 180;
  private static final int MAX_TOP = 1_000;

  private interface Answer {
    Reply to(Url url, LightJson json);
  }

  private interface JsonAnswer {
    void write(Url url, LightJson json, JsonWriter out);
  }

  /** The parameters of every route, of which each has some. */
  record Url(
      String network,
      String account,
      String contract,
      String token,
      String count,
      String key,
      String hash) {
    Name accountName() {
      return Name.of(matching(account, "[a-z1-5.]{1,13}", "an account's name"));
    }

    Name contractName() {
      return Name.of(matching(contract, "[a-z1-5.]{1,13}", "a contract's name"));
    }

    SymbolCode tokenCode() {
      return SymbolCode.of(matching(token, "[A-Z]{1,7}", "a token's symbol"));
    }

    int top() {
      return Integer.parseInt(
          matching(count, "[1-9][0-9]{0,2}|" + MAX_TOP, "a count from 1 to " + MAX_TOP));
    }

    Digest codeHash() {
      return Digest.fromHex(matching(hash, "[0-9a-fA-F]{64}", "a hash of 64 hex digits"));
    }

    private static String matching(String text, String pattern, String wanted) {
      if (!text.matches(pattern)) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because(
            "expected " + wanted + " in the URL's path, but found " + Json.of(text));
      }
      return text;
    }
  }

  public List<Route> routes() {
    return List.of(
        json(
            "networks",
            "This chain.",
            (_, json, out) -> out.array(List.of(json), (to, each) -> each.network(to))),
        json(
            "balances/network/account",
            "An account's tokens in all contracts.",
            (url, json, out) ->
                json.balances(json.beginAccount(out, url.accountName()), url.accountName())
                    .endObject()),
        json(
            "accinfo/network/account",
            "An account's resources, permissions, stakes and code.",
            (url, json, out) ->
                json.details(json.beginAccount(out, url.accountName()), url.accountName())
                    .endObject()),
        json(
            "account/network/account",
            "What accinfo and balances give.",
            (url, json, out) -> {
              json.details(json.beginAccount(out, url.accountName()), url.accountName());
              json.balances(out, url.accountName()).endObject();
            }),
        json(
            "key/key",
            "The accounts that depend on a public key.",
            (url, json, out) -> json.accountsOf(out, PublicKey.parse(url.key()))),
        json(
            "codehash/hash",
            "The accounts that run some code.",
            (url, json, out) -> json.accountsWith(out, url.codeHash())),
        json(
            "topholders/network/contract/token/count",
            "A token's greatest holders.",
            (url, json, out) ->
                top(
                    out,
                    url,
                    json.index().holdersOf(url.contractName(), url.tokenCode()),
                    (to, held) -> to.text(held.account()).text(LightJson.number(held.amount())))),
        json(
            "topram/network/count",
            "The accounts that have bought the most RAM.",
            (url, json, out) ->
                top(
                    out,
                    url,
                    json.index().byRam(),
                    (to, held) -> to.text(held.account()).bare(held.ramBytes()))),
        json(
            "topstake/network/count",
            "The accounts with the most CPU and NET.",
            (url, json, out) ->
                top(
                    out,
                    url,
                    json.index().byStake(),
                    (to, held) ->
                        to.text(held.account()).bare(held.cpuWeight()).bare(held.netWeight()))),
        route(
            "tokenbalance/network/account/contract/token",
            "One balance.",
            (url, json) ->
                text(
                    200,
                    json.index()
                        .balance(url.accountName(), url.contractName(), url.tokenCode())
                        .map(held -> LightJson.number(held.amount()))
                        .orElse("0"))),
        route(
            "holdercount/network/contract/token",
            "How many accounts hold a token.",
            (url, json) ->
                text(200, json.index().holderCount(url.contractName(), url.tokenCode()))),
        route(
            "usercount/network",
            "How many accounts there are.",
            (_, json) -> text(200, json.chain().state().rowCount(Tables.ACCOUNTS))),
        route(
            "sync/network",
            "How many seconds the head is behind.",
            (_, json) ->
                text(
                    200,
                    json.secondsBehind()
                        + (json.secondsBehind() > MAX_SECONDS_BEHIND ? " OUT_OF_SYNC" : " OK"))),
        route(
            "status",
            "Whether the head is within three minutes.",
            (_, json) ->
                json.secondsBehind() > MAX_SECONDS_BEHIND
                    ? text(503, "OUT_OF_SYNC " + network + ":" + json.secondsBehind() + ";")
                    : text(200, "OK ")));
  }

  private static <T> void top(
      JsonWriter out, Url url, Stream<T> ranked, BiConsumer<JsonWriter, T> columns) {
    out.array(
        ranked.limit(url.top()).toList(),
        (to, each) -> {
          columns.accept(to.beginArray(), each);
          to.endArray();
        });
  }

  private Route json(String pattern, String summary, JsonAnswer answer) {
    return route(
        pattern,
        summary,
        (url, json) -> Reply.json(FAMILY.status(), out -> answer.write(url, json, out)));
  }

  /** The pattern is the route's name, and then those of the parameters in its path. */
  private Route route(String pattern, String summary, Answer answer) {
    List<String> parts = List.of(pattern.split("/", -1));
    return FAMILY.replyingLater(
        parts.getFirst(),
        summary,
        Body.inUrl(Url.class, parts.stream().skip(1).toArray(String[]::new)),
        url ->
            parts.contains("network") && !url.network().equals(network)
                ? CompletableFuture.completedFuture(
                    text(
                        400,
                        "Unknown network name: "
                            + Json.of(url.network())
                            + ". This node serves "
                            + network
                            + "."))
                : index.caughtUp().thenApplyAsync(_ -> reply(url, answer), threads));
  }

  private Reply reply(Url url, Answer answer) {
    try (LightTables tables = index.read();
        ChainReader reader = chain.readHead()) {
      return answer.to(
          url, new LightJson(network, tables, reader, chain.runtime().loop().instant()));
    } catch (ChainException refusal) {
      return text(refusal.errorCode() == ErrorCode.PLUGIN ? 503 : 400, refusal.detail());
    }
  }

  private static Reply text(int status, Object value) {
    Bytes body = Bytes.ofUtf8(value.toString());
    return new Reply(status, "text/plain; charset=utf-8", body, body.size());
  }
}
