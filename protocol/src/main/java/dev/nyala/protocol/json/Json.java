package dev.nyala.protocol.json;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/**
 * A parsed JSON value, with the loose conversions that nodeos's clients rely on: a number may be
 * quoted, and null is zero or empty.
 */
public final class Json implements JsonContent {
  public static final Json NULL = new Json(null);
  public static final int MAX_DEPTH = 200;

  private static final int MAX_SHOWN_LENGTH = 80;
  private static final Pattern WHOLE = Pattern.compile("[-+]?[0-9]{1,80}");

  // The digits are possessive: giving them back would make a long text take quadratic time.
  private static final Pattern REAL =
      Pattern.compile("[-+]?([0-9]++\\.?[0-9]*+|\\.[0-9]+)([eE][-+]?[0-9]+)?");

  static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
              JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER,
              JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private record Fields(Map<String, Json> byName) {}

  private record Elements(List<Json> all) {}

  /** One of those two, a String, a BigInteger, a Double or a Boolean. */
  private final @Nullable Object value;

  private Json(@Nullable Object value) {
    this.value = value;
  }

  public static Json of(String text) {
    return new Json(text);
  }

  /** An object, which takes over the map. */
  public static Json of(Map<String, Json> fields) {
    return new Json(new Fields(fields));
  }

  /** What {@code content} writes. */
  public static Json from(JsonContent content) {
    return content instanceof Json json ? json : parse(new JsonWriter().value(content).toBytes());
  }

  public static Json parse(String text) {
    return parse(Bytes.ofUtf8(text));
  }

  public static Json parse(Bytes text) {
    try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), text.unsafeArray())) {
      Json json = read(parser, parser.nextToken());
      if (parser.nextToken() != null) {
        throw ErrorCode.PARSE_ERROR.because("more follows the JSON value");
      }
      return json;
    } catch (JacksonException error) {
      throw malformed(error);
    }
  }

  static ChainException malformed(JacksonException error) {
    String line = error.getLocation() == null ? "" : " in line " + error.getLocation().getLineNr();
    return ErrorCode.PARSE_ERROR.because(
        "the JSON is malformed" + line + ": " + error.getOriginalMessage());
  }

  static Json read(JsonParser parser, @Nullable JsonToken token) {
    if (token == JsonToken.START_OBJECT) {
      var fields = new LinkedHashMap<String, Json>();
      for (String name; (name = parser.nextName()) != null; ) {
        // As in nodeos, the first of two fields with one name counts.
        fields.putIfAbsent(name, read(parser, parser.nextToken()));
      }
      return new Json(new Fields(fields));
    }
    if (token == JsonToken.START_ARRAY) {
      var elements = new ArrayList<Json>();
      for (JsonToken next; (next = parser.nextToken()) != JsonToken.END_ARRAY; ) {
        elements.add(read(parser, next));
      }
      return new Json(new Elements(elements));
    }
    return switch (Objects.requireNonNullElse(token, JsonToken.NOT_AVAILABLE)) {
      case VALUE_STRING -> new Json(parser.getString());
      case VALUE_NUMBER_INT -> new Json(parser.getBigIntegerValue());
      case VALUE_NUMBER_FLOAT -> new Json(parser.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> new Json(parser.getBooleanValue());
      case VALUE_NULL -> NULL;
      default -> throw ErrorCode.PARSE_ERROR.because("the JSON ends too soon");
    };
  }

  public boolean isNull() {
    return value == null;
  }

  public boolean isString() {
    return value instanceof String;
  }

  public boolean isObject() {
    return value instanceof Fields;
  }

  public boolean isArray() {
    return value instanceof Elements;
  }

  public Map<String, Json> fields() {
    if (value instanceof Fields(var byName)) {
      return Collections.unmodifiableMap(byName);
    }
    throw notA("an object");
  }

  public List<Json> elements() {
    if (value instanceof Elements(var all)) {
      return Collections.unmodifiableList(all);
    }
    throw notA("an array");
  }

  public boolean has(String name) {
    return fields().containsKey(name);
  }

  /** The field of an object; {@link #NULL} if there is none. */
  public Json get(String name) {
    return fields().getOrDefault(name, NULL);
  }

  public Optional<Json> find(String name) {
    return Optional.of(get(name)).filter(field -> !field.isNull());
  }

  public <T> List<T> list(Function<Json, T> element) {
    return isNull() ? List.of() : elements().stream().map(element).toList();
  }

  /** The value, which must be a string. */
  public String string() {
    if (value instanceof String text) {
      return text;
    }
    throw notA("a string");
  }

  /** The text of anything but an object or an array. */
  public String text() {
    if (isObject() || isArray()) {
      throw notA("a string");
    }
    return value instanceof Double real ? JsonWriter.format(real) : Objects.toString(value, "");
  }

  public boolean bool() {
    if (value instanceof String text && !text.equals("true") && !text.equals("false")) {
      throw notA("true or false");
    }
    return isString() ? string().equals("true") : real() != 0;
  }

  public BigInteger whole() {
    return switch (value) {
      case null -> BigInteger.ZERO;
      case BigInteger number -> number;
      case Boolean flag -> flag ? BigInteger.ONE : BigInteger.ZERO;
      case Double real when Double.isFinite(real) -> BigDecimal.valueOf(real).toBigInteger();
      case String text when WHOLE.matcher(text).matches() -> new BigInteger(text);
      default -> throw ErrorCode.PARSE_ERROR.because(this + " is not a whole number");
    };
  }

  /** The low 64 bits of a number that has no more, so that -1 is the largest unsigned value. */
  public long int64() {
    BigInteger number = whole();
    if (number.abs().bitLength() > Long.SIZE) {
      throw ErrorCode.PARSE_ERROR.because(this + " does not fit 64 bits");
    }
    return number.longValue();
  }

  public long uint32() {
    return int64() & 0xffff_ffffL;
  }

  public double real() {
    if (!(value instanceof String text)) {
      return value instanceof Double real && Double.isFinite(real) ? real : whole().doubleValue();
    }
    String word = text.toLowerCase(Locale.ROOT);
    double sign = word.startsWith("-") ? -1 : 1;
    return switch (word.replaceFirst("^[-+]", "")) {
      case "inf", "infinity" -> sign * Double.POSITIVE_INFINITY;
      case "nan" -> Math.copySign(Double.NaN, sign);
      default -> {
        if (!REAL.matcher(text).matches() || Double.isInfinite(Double.parseDouble(text))) {
          throw ErrorCode.PARSE_ERROR.because(this + " is not a number that a double can hold");
        }
        yield Double.parseDouble(text);
      }
    };
  }

  public Name name() {
    return Name.of(string());
  }

  public Bytes hex() {
    try {
      return Bytes.wrap(HexFormat.of().parseHex(string()));
    } catch (IllegalArgumentException _) {
      throw ErrorCode.ASSERT.because(this + " is not an even number of hexadecimal digits");
    }
  }

  /** Like nodeos, pads a short hash with zeros. */
  public byte[] hash(int size) {
    Bytes given = hex();
    if (given.size() > size) {
      throw ErrorCode.ASSERT.because(this + " is longer than " + size + " bytes");
    }
    return Arrays.copyOf(given.unsafeArray(), size);
  }

  public Digest digest() {
    return Digest.fromBytes(hash(Digest.SIZE));
  }

  /** Writes the value back, by nodeos's conventions for numbers. */
  @Override
  public void write(JsonWriter out) {
    // No switch: the JVM generates a class for one on types, which every cleos command would await.
    if (value == null) {
      out.nothing();
    } else if (value instanceof Fields(var byName)) {
      out.beginObject();
      byName.forEach((name, field) -> out.key(name).value(field));
      out.endObject();
    } else if (value instanceof Elements(var all)) {
      out.array(all, JsonWriter::value);
    } else if (value instanceof Boolean flag) {
      out.bool(flag);
    } else if (value instanceof BigInteger number && number.bitLength() < Long.SIZE) {
      out.number(number.longValue());
    } else {
      out.text(text());
    }
  }

  private ChainException notA(String wanted) {
    return ErrorCode.BAD_CAST.because("expected " + wanted + ", but found " + this);
  }

  /** A short description, for messages. */
  @Override
  public String toString() {
    return switch (value) {
      case Fields _ -> "an object";
      case Elements _ -> "an array";
      case String text ->
          "'"
              + (text.length() > MAX_SHOWN_LENGTH
                  ? text.substring(0, MAX_SHOWN_LENGTH) + "..."
                  : text)
              + "'";
      case null, default -> String.valueOf(value);
    };
  }
}
