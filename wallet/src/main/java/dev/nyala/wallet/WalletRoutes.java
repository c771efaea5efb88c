package dev.nyala.wallet;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;

/** {@code /v1/wallet}. A route takes no parameter, one bare value, or an array of several. */
final class WalletRoutes {
  static final String STOP = "/v1/keosd/stop";
  private static final String SUPPORTED = "/v1/node/get_supported_apis";
  private static final JsonContent DONE = new JsonObject();

  private record Route(int status, int parameters, Function<List<Json>, JsonContent> work) {}

  private final Map<String, Route> routes = new TreeMap<>();
  private final Wallets wallets;

  WalletRoutes(Wallets wallets) {
    this.wallets = wallets;
    query("create", 201, 1, in -> Json.of(wallets.create(text(in, 0))));
    command("open", 200, 1, in -> wallets.open(text(in, 0)));
    command("lock", 200, 1, in -> wallet(in).lock());
    command("lock_all", 200, 0, _ -> wallets.lockAll());
    command("unlock", 200, 2, in -> wallets.unlock(text(in, 0), text(in, 1)));
    command("set_timeout", 200, 1, in -> wallets.setTimeout(seconds(in.getFirst())));
    command("import_key", 201, 2, in -> wallet(in).add(PrivateKey.parse(text(in, 1))));
    command(
        "remove_key", 201, 3, in -> wallet(in).checking(text(in, 1)).remove(publicKey(in.get(2))));
    query("create_key", 201, 2, this::createKey);
    query("list_wallets", 200, 0, _ -> JsonObject.arrayOf(wallets.list().toArray()));
    query("get_public_keys", 200, 0, _ -> JsonObject.arrayOf(wallets.publicKeys().toArray()));
    query("list_keys", 200, 2, this::listKeys);
    query(
        "sign_digest",
        201,
        2,
        in -> Json.of(wallets.sign(in.get(0).digest(), publicKey(in.get(1))).toString()));
    query("sign_transaction", 201, 3, this::signTransaction);
    routes.put(STOP, new Route(200, 0, _ -> DONE));
  }

  Reply answer(String path, Bytes body) {
    if (path.equals(SUPPORTED)) {
      return new Reply(200, JsonObject.of("apis", routes.keySet()));
    }
    Route route = routes.get(path);
    if (route == null) {
      return Reply.notFound();
    }
    try {
      wallets.noteUse();
      return new Reply(route.status(), route.work().apply(parameters(body, route.parameters())));
    } catch (ChainException refusal) {
      return Reply.refusal(refusal);
    }
  }

  private void query(
      String name, int status, int parameters, Function<List<Json>, JsonContent> work) {
    routes.put("/v1/wallet/" + name, new Route(status, parameters, work));
  }

  private void command(String name, int status, int parameters, Consumer<List<Json>> work) {
    query(
        name,
        status,
        parameters,
        in -> {
          work.accept(in);
          return DONE;
        });
  }

  private JsonContent createKey(List<Json> in) {
    Wallet wallet = wallet(in);
    PrivateKey key =
        PrivateKey.generate(
            switch (text(in, 1).toUpperCase(Locale.ROOT)) {
              case "", "K1" -> KeyType.K1;
              case "R1" -> KeyType.R1;
              default ->
                  throw ErrorCode.UNSUPPORTED_KEY_TYPE.because("The type of a key is K1 or R1");
            });
    wallet.add(key);
    return Json.of(key.publicKey().toString());
  }

  private JsonContent listKeys(List<Json> in) {
    var pairs = wallet(in).checking(text(in, 1)).keys().entrySet();
    return out ->
        out.array(
            pairs,
            (to, pair) ->
                to.beginArray().text(pair.getKey()).text(pair.getValue().reveal()).endArray());
  }

  private JsonContent signTransaction(List<Json> in) {
    SignedTransaction transaction = SignedTransaction.read(in.get(0), AbiSource.NONE);
    Digest digest = transaction.signingDigest(in.get(2).digest());
    var keys = new TreeSet<>(in.get(1).list(WalletRoutes::publicKey));
    return transaction.plus(keys.stream().map(key -> wallets.sign(digest, key)).toList());
  }

  private Wallet wallet(List<Json> in) {
    return wallets.named(text(in, 0));
  }

  private static String text(List<Json> in, int position) {
    return in.get(position).text();
  }

  private static PublicKey publicKey(Json json) {
    return PublicKey.parse(json.text());
  }

  private static long seconds(Json json) {
    try {
      return json.int64();
    } catch (ChainException _) {
      throw malformed("The timeout is a whole number of seconds");
    }
  }

  private static List<Json> parameters(Bytes body, int count) {
    Json json = parse(body);
    boolean isEmpty = json.isObject() && json.fields().isEmpty();
    if (count == 0 && isEmpty) {
      return List.of();
    }
    if (count == 1 && !json.isObject() && !json.isArray()) {
      return List.of(json);
    }
    if (count > 1 && json.isArray() && json.elements().size() == count) {
      return json.elements();
    }
    throw malformed(
        switch (count) {
          case 0 -> "This route takes no parameter";
          case 1 -> "The body must be one JSON value, such as \"default\"";
          default -> "The body must be a JSON array of " + count + " values";
        });
  }

  private static Json parse(Bytes body) {
    try {
      return body.toUtf8().isBlank() ? Json.parse("{}") : Json.parse(body);
    } catch (ChainException _) {
      // The parser's message would quote the body, which may hold a password or a private key.
      throw malformed("The body is not JSON");
    }
  }

  private static ChainException malformed(String detail) {
    return ErrorCode.INVALID_HTTP_REQUEST.because(detail);
  }
}
