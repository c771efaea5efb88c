package dev.nyala.httpapi;

import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Collection;
import java.util.Locale;

/** The OpenAPI document of a set of routes. */
public record OpenApi(String version, Collection<Route> routes) implements JsonContent {
  @Override
  public void write(JsonWriter out) {
    out.beginObject()
        .field("openapi", "3.1.0")
        .key("info")
        .beginObject()
        .field("title", "Nyala")
        .field("version", version)
        .endObject()
        .key("paths")
        .beginObject();
    for (Route route : routes) {
      out.key(route.path())
          .beginObject()
          .key("post")
          .beginObject()
          .field("operationId", route.path().replaceFirst("^/v1/", "").replace('/', '_'))
          .field("summary", route.summary());
      out.key("tags")
          .beginArray()
          .text(route.category().name().toLowerCase(Locale.ROOT))
          .endArray();
      if (route.body().need() != Body.Need.FORBIDDEN) {
        out.key("requestBody")
            .beginObject()
            .field("required", route.body().need() == Body.Need.REQUIRED)
            .key("content")
            .beginObject();
        out.key("application/json")
            .beginObject()
            .key("schema")
            .value(route.body().schema())
            .endObject()
            .endObject()
            .endObject();
      }
      out.key("responses")
          .beginObject()
          .key(String.valueOf(route.status()))
          .beginObject()
          .field("description", "The answer.")
          .endObject();
      out.key("default")
          .beginObject()
          .field("description", "An error, with its code, name and details.")
          .endObject();
      out.endObject().endObject().endObject();
    }
    out.endObject().endObject();
  }
}
