package dev.nyala.chain.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.wasm.profile.CallTree;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** A tree of calls as one HTML page, which holds its own script and data. */
final class FlameGraph {
  private FlameGraph() {}

  static String of(CallTree root) {
    var data = new JsonWriter();
    write(data, root);
    // Without a '<', no function's name can end the element that holds the data.
    return resource("flame-graph.html")
        .replace("SCRIPT", resource("flame-graph.js"))
        .replace("CALLS", data.toString().replace("<", "\\u003c"));
  }

  private static void write(JsonWriter out, CallTree node) {
    out.beginArray().text(node.label().name()).text(node.label().kind());
    out.number(node.calls()).number(node.instructions());
    out.array(node.children(), FlameGraph::write).endArray();
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(FlameGraph.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
