package dev.nyala.feeds.postgres;

import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import java.util.Optional;

/** JSON as the type jsonb takes it, which is any but for NUL in a string. */
final class Jsonb {
  private static final String NUL = "u0000";

  /** The sign that Unicode has for showing a NUL. */
  private static final String NUL_SYMBOL = "u2400";

  private Jsonb() {}

  static Optional<String> of(Value value) {
    return value.json().map(Jsonb::of);
  }

  /** The JSON must come from a {@code JsonWriter}, which has one way to write a NUL. */
  static String of(Bytes json) {
    String text = json.toUtf8();
    if (!text.contains(NUL)) {
      return text;
    }
    var result = new StringBuilder(text);
    // From escape to escape, since an escaped backslash may be followed by those very letters.
    for (int at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 2)) {
      if (text.startsWith(NUL, at + 1)) {
        for (int i = 0; i < NUL_SYMBOL.length(); i++) {
          result.setCharAt(at + 1 + i, NUL_SYMBOL.charAt(i));
        }
      }
    }
    return result.toString();
  }
}
