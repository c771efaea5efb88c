package dev.nyala.testing;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chain data in the shape that the HTTP API gives it. Immutable. Asking for what is not there, or
 * for the wrong kind, throws {@link IllegalArgumentException}.
 */
public final class Value {
  private final Json json;

  private Value(Json json) {
    this.json = json;
  }

  static Value of(JsonContent content) {
    return new Value(Json.parse(new JsonWriter().value(content).toBytes()));
  }

  /** Whether this is an object with such a field. */
  public boolean has(String field) {
    return json.isObject() && json.fields().containsKey(field);
  }

  /** A field of an object. */
  public Value get(String field) {
    return new Value(
        TestChain.required(
            has(field) ? json.fields().get(field) : null, this + " has no field " + field));
  }

  /** An element of an array. */
  public Value get(int index) {
    List<Value> all = asList();
    return TestChain.required(
        index >= 0 && index < all.size() ? all.get(index) : null,
        this + " has no element " + index);
  }

  /** Whether this is an optional value that is absent. */
  public boolean isNull() {
    return json.isNull();
  }

  /** The elements of an array. */
  public List<Value> asList() {
    return read(Json::elements).stream().map(Value::new).toList();
  }

  /** The text of anything but an object or an array: a name, an asset, a time, a number. */
  public String asText() {
    return read(Json::text);
  }

  /** A whole number that fits in 64 signed bits. */
  public long asLong() {
    BigInteger whole = asBigInteger();
    return TestChain.required(
            whole.bitLength() < Long.SIZE ? whole : null,
            whole + " does not fit in a long; use asBigInteger")
        .longValue();
  }

  /** A whole number of any size. */
  public BigInteger asBigInteger() {
    return read(Json::whole);
  }

  /** Any number. */
  public double asDouble() {
    return read(Json::real);
  }

  /** A {@code bool}, which the API writes as a number. */
  public boolean asBoolean() {
    return read(Json::bool);
  }

  private <T> T read(Function<Json, T> reader) {
    try {
      return reader.apply(json);
    } catch (ChainException mistake) {
      throw new IllegalArgumentException(mistake.detail(), mistake);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Value that && toString().equals(that.toString());
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  /** Compact JSON. */
  @Override
  public String toString() {
    var out = new JsonWriter();
    write(out, json);
    return out.toString();
  }

  private static void write(JsonWriter out, Json json) {
    if (json.isObject()) {
      out.beginObject();
      json.fields().forEach((name, value) -> write(out.key(name), value));
      out.endObject();
    } else if (json.isArray()) {
      out.array(json.elements(), Value::write);
    } else if (json.isString()) {
      out.text(json.string());
    } else {
      out.json(Bytes.ofUtf8(json.toString()));
    }
  }
}
