package dev.nyala.cleos.session;

import dev.nyala.client.ApiConnection;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.crypto.Secrets;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;

/** Shows requests and replies, as {@code --print-request} and its like ask. */
record HttpTracer(Terminal terminal, Arguments global) implements ApiConnection.Observer {
  private static final String RULE = "\n---------------------";
  private static final List<String> ROUTES_WITH_SECRET =
      List.of("unlock", "import_key", "remove_key", "list_keys");

  @Override
  public void onRequest(String head, Bytes body) {
    show("> ", head, "--print-request", "REQUEST:", withoutPassword(head, body));
  }

  @Override
  public void onResponse(String head, Bytes body) {
    show("< ", head, "--print-response", "RESPONSE:", body);
  }

  private void show(String direction, String head, String bodyFlag, String title, Bytes body) {
    boolean showsAll = global.flag("--http-trace");
    if (showsAll || global.flag("--http-verbose")) {
      head.lines().forEach(line -> terminal.remark(direction + Terminal.harmless(line)));
    }
    if ((showsAll || global.flag(bodyFlag)) && !body.isEmpty()) {
      terminal.remark(title + RULE + "\n" + Secrets.hiddenIn(readable(body)) + RULE);
    }
  }

  /** What was typed as a password or a key is hidden, whatever its form. */
  private static Bytes withoutPassword(String head, Bytes body) {
    if (ROUTES_WITH_SECRET.stream().noneMatch(route -> head.contains("/v1/wallet/" + route))) {
      return body;
    }
    Object[] parameters = Json.parse(body).elements().toArray(Object[]::new);
    parameters[1] = Secrets.HIDDEN;
    return Bytes.ofUtf8(JsonObject.arrayOf(parameters).toJson());
  }

  private static String readable(Bytes body) {
    try {
      return PrettyJson.of(Json.parse(body));
    } catch (ChainException _) {
      return Terminal.harmless(body.toUtf8());
    }
  }
}
