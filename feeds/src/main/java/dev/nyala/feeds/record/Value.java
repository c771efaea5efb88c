package dev.nyala.feeds.record;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/**
 * A contract's bytes.
 *
 * @param json empty if the contract's ABI does not decode them
 */
public record Value(Bytes raw, Optional<Bytes> json) {
  public static Value undecoded(Bytes raw) {
    return new Value(raw, Optional.empty());
  }

  void writeFields(JsonWriter out, String name) {
    out.optionalField(name, json, JsonWriter::json).field("hex_" + name, raw);
  }
}
