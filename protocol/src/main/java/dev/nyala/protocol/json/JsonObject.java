package dev.nyala.protocol.json;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds a JSON object from Java values, for requests and the data of actions. */
public final class JsonObject implements JsonContent {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  public static JsonObject of(String name, Object value) {
    return new JsonObject().with(name, value);
  }

  /**
   * Sets a field. Booleans, whole numbers, collections and {@link JsonContent} keep their JSON
   * types. Anything else, such as a name, an asset or a key, becomes its text form.
   */
  @CanIgnoreReturnValue
  public JsonObject with(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** An array of values, each written as {@link #with} would. */
  public static JsonContent arrayOf(Object... values) {
    return out -> writeValue(out, List.of(values));
  }

  @Override
  public void write(JsonWriter out) {
    out.beginObject();
    fields.forEach((name, value) -> writeValue(out.key(name), value));
    out.endObject();
  }

  private static void writeValue(JsonWriter out, Object value) {
    switch (value) {
      case JsonContent content -> out.value(content);
      case Boolean flag -> out.bool(flag);
      case Integer number -> out.number(number);
      case Long number -> out.number(number);
      case Collection<?> elements -> out.array(elements, JsonObject::writeValue);
      default -> out.text(value);
    }
  }
}
