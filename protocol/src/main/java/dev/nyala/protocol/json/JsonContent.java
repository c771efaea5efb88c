package dev.nyala.protocol.json;

/** A value that can write itself as JSON. */
@FunctionalInterface
public interface JsonContent {
  void write(JsonWriter out);

  default String toJson() {
    var out = new JsonWriter();
    write(out);
    return out.toString();
  }
}
