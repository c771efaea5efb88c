package dev.nyala.httpapi;

import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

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
      Optional<List<String>> inUrl = route.body().inUrl();
      out.key(
              route.path()
                  + inUrl.orElse(List.of()).stream()
                      .map(name -> "/{" + name + "}")
                      .collect(Collectors.joining()))
          .beginObject()
          .key(inUrl.isPresent() ? "get" : "post")
          .beginObject()
          .field("operationId", route.path().replaceFirst("^/(v1/)?", "").replace('/', '_'))
          .field("summary", route.summary());
      out.key("tags")
          .beginArray()
          .text(route.category().name().toLowerCase(Locale.ROOT))
          .endArray();
      if (inUrl.isPresent()) {
        out.key("parameters").array(inUrl.get(), OpenApi::pathParameter);
      } else if (route.body().need() != Body.Need.FORBIDDEN) {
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

  private static void pathParameter(JsonWriter out, String name) {
    out.beginObject().field("name", name).field("in", "path").field("required", true);
    out.key("schema").beginObject().field("type", "string").endObject().endObject();
  }
}
