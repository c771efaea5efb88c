package dev.nyala.httpapi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.Json;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What a route answers, with no socket in between. Bodies may have ' for ". */
public record Answer(int status, Json json) {
  public static CompletableFuture<Answer> ask(List<Route> routes, String name, String body) {
    Route route =
        routes.stream().filter(each -> each.path().endsWith("/" + name)).findFirst().orElseThrow();
    return route
        .answer(Bytes.ofUtf8(body.replace('\'', '"')), false)
        .thenApply(
            reply ->
                new Answer(reply.status(), Json.parse(reply.buffer().slice(0, reply.length()))));
  }

  /** For a route that answers at once. */
  public static Answer of(List<Route> routes, String name, String body) {
    return ask(routes, name, body).resultNow();
  }

  public Json get(String field) {
    assertThat(status).as("%s", json).isBetween(200, 299);
    return json.get(field);
  }

  /** The status and the error's name. */
  public String error() {
    return status + " " + json.get("error").get("name").string();
  }

  public String detail() {
    return json.get("error").get("details").elements().getFirst().get("message").string();
  }
}
