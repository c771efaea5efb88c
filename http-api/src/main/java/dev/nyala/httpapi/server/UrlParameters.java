package dev.nyala.httpapi.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.JsonWriter;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.LinkedHashMap;
import java.util.List;

/** Reads the parameters of a route that takes them in its URL. */
final class UrlParameters {
  /** More than the 4 KiB of a request's line can hold. */
  private static final int MAX_COUNT = 4_096;

  private UrlParameters() {}

  /**
   * Gives them as a JSON object. The last of the path's takes all that is left of it, and the
   * values of a repeated one are joined by commas. A URL that has none leaves the request's body in
   * force.
   *
   * @throws IllegalArgumentException if a percent sign begins no escape
   */
  static Bytes read(String target, String routePath, List<String> inPath, Bytes body) {
    var url = new QueryStringDecoder(target, UTF_8, true, MAX_COUNT, true);
    var values = new LinkedHashMap<String, String>();
    String rest = url.path().substring(routePath.length());
    if (!inPath.isEmpty() && !rest.isEmpty()) {
      String[] parts = rest.substring(1).split("/", inPath.size());
      for (int i = 0; i < parts.length; i++) {
        values.put(inPath.get(i), parts[i]);
      }
    }
    url.parameters().forEach((name, given) -> values.putIfAbsent(name, String.join(",", given)));
    if (values.isEmpty()) {
      return body;
    }
    JsonWriter out = new JsonWriter().beginObject();
    values.forEach((name, value) -> out.key(name).text(value));
    return out.endObject().toBytes();
  }
}
