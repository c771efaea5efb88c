package dev.nyala.cleos.session;

import dev.nyala.client.ApiConnection;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;

/** Shows requests and replies, as {@code --print-request} and its like ask. */
record HttpTracer(Terminal terminal, Arguments global) implements ApiConnection.Observer {
  private static final String RULE = "\n---------------------";

  @Override
  public void onRequest(String head, Bytes body) {
    show("> ", head, "--print-request", "REQUEST:", body);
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
      terminal.remark(title + RULE + "\n" + Terminal.withoutSecrets(readable(body)) + RULE);
    }
  }

  private static String readable(Bytes body) {
    try {
      return PrettyJson.of(Json.parse(body));
    } catch (ChainException _) {
      return Terminal.harmless(body.toUtf8());
    }
  }
}
