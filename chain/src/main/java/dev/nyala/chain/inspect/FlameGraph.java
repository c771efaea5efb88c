package dev.nyala.chain.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.wasm.profile.CallTree;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** A tree of calls as one HTML page, which holds its own script and data. */
final class FlameGraph {
  private FlameGraph() {}

  static String of(CallTree root) {
    // A C++ function's name is long, and may stand in thousands of paths.
    var numbers = new LinkedHashMap<String, Integer>();
    JsonWriter data = new JsonWriter().beginObject();
    write(data.key("root"), root, numbers);
    data.key("names").array(numbers.keySet(), JsonWriter::text).endObject();
    // Without a '<', no function's name can end the element that holds the data.
    return resource("flame-graph.html")
        .replace("SCRIPT", resource("flame-graph.js"))
        .replace("CALLS", data.toString().replace("<", "\\u003c"));
  }

  private static void write(JsonWriter out, CallTree node, Map<String, Integer> numbers) {
    int number = numbers.computeIfAbsent(node.label().name(), _ -> numbers.size());
    out.beginArray().number(number).text(node.label().kind());
    out.number(node.calls()).number(node.instructions());
    out.array(node.children(), (to, child) -> write(to, child, numbers)).endArray();
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(FlameGraph.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
