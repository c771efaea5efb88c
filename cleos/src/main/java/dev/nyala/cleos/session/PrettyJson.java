package dev.nyala.cleos.session;

import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Collection;
import java.util.function.Consumer;

/** JSON laid out as cleos does it, which scripts read line by line. */
public final class PrettyJson {
  private final StringBuilder text = new StringBuilder();
  private final JsonWriter scalar = new JsonWriter();

  private PrettyJson() {}

  public static String of(JsonContent content) {
    var pretty = new PrettyJson();
    pretty.write(Json.from(content), 0);
    return pretty.text.toString();
  }

  /** Only a key or a scalar element starts a line, so objects in an array are joined by "},{". */
  private void write(Json json, int depth) {
    if (json.isObject()) {
      writeAll(
          '{',
          json.fields().entrySet(),
          '}',
          depth,
          field -> {
            startLine(depth + 1);
            write(Json.of(field.getKey()), depth);
            text.append(": ");
            write(field.getValue(), depth + 1);
          });
    } else if (json.isArray()) {
      writeAll(
          '[',
          json.elements(),
          ']',
          depth,
          element -> {
            if (!element.isObject() && !element.isArray()) {
              startLine(depth + 1);
            }
            write(element, depth + 1);
          });
    } else {
      scalar.truncate(0);
      text.append(scalar.value(json));
    }
  }

  private <T> void writeAll(
      char open, Collection<T> members, char close, int depth, Consumer<T> writeMember) {
    text.append(open);
    String separator = "";
    for (T member : members) {
      text.append(separator);
      writeMember.accept(member);
      separator = ",";
    }
    if (!members.isEmpty()) {
      startLine(depth);
    }
    text.append(close);
  }

  private void startLine(int depth) {
    text.append('\n').repeat(' ', 2 * depth);
  }
}
