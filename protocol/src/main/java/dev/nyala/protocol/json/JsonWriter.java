package dev.nyala.protocol.json;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Writes JSON by nodeos's conventions: integers beyond 32 bits and all floats are quoted, and bytes
 * that are not UTF-8 are dropped. It is ours because those bytes are written as they are, and
 * because a value that fails half-way can be taken back.
 */
public final class JsonWriter {
  /**
   * At most some ten times the JSON of the largest block that public chains allow. A small heap
   * allows less, since several threads may be writing that much.
   */
  public static final int MAX_BYTES = (int) HeapBudget.JSON_TEXT.bytes();

  private static final long MAX_UNQUOTED = 0xffff_ffffL;
  private static final int FLOAT_DECIMALS = 17;
  private static final long FLOAT_SCALE = 100_000_000_000_000_000L;
  private static final byte[] HEX = "0123456789abcdef".getBytes(US_ASCII);

  private byte[] buffer = new byte[1024];
  private int size;
  private int maxBytes = MAX_BYTES;

  /** A writer that refuses sooner than at {@link #MAX_BYTES}, though not within its first KiB. */
  public static JsonWriter limitedTo(long maxBytes) {
    var out = new JsonWriter();
    out.maxBytes = (int) Math.min(maxBytes, MAX_BYTES);
    return out;
  }

  public int size() {
    return size;
  }

  /** The bytes so far, in an array that may be longer. */
  public byte[] unsafeArray() {
    return buffer;
  }

  /**
   * The {@link Json#text} of the one value that was written since {@link #size} gave this, as a
   * string; {@link Json#NULL} for null, an object or an array.
   */
  public Json textFrom(int start) {
    if (buffer[start] == 'n' || buffer[start] == '{' || buffer[start] == '[') {
      return Json.NULL;
    }
    int quote = buffer[start] == '"' ? 1 : 0;
    String text = new String(buffer, start + quote, size - start - 2 * quote, UTF_8);
    return text.indexOf('\\') < 0
        ? Json.of(text)
        : Json.parse(Bytes.wrap(Arrays.copyOfRange(buffer, start, size)));
  }

  /** Takes back all that was written since {@link #size} gave this. */
  public void truncate(int earlierSize) {
    size = earlierSize;
  }

  public JsonWriter beginObject() {
    return separate().put('{');
  }

  public JsonWriter endObject() {
    return put('}');
  }

  public JsonWriter beginArray() {
    return separate().put('[');
  }

  public JsonWriter endArray() {
    return put(']');
  }

  public JsonWriter key(String name) {
    return text(name).put(':');
  }

  /** A key as {@link #encodedKey} made it, for names that are written again and again. */
  public JsonWriter key(Bytes encoded) {
    return json(encoded);
  }

  public static Bytes encodedKey(String name) {
    return new JsonWriter().key(name).toBytes();
  }

  /** Bytes that are JSON already. */
  public JsonWriter json(Bytes encoded) {
    return separate().copy(encoded.unsafeArray(), 0, encoded.size());
  }

  public JsonWriter nothing() {
    return separate().ascii("null");
  }

  public JsonWriter bool(boolean value) {
    return separate().ascii(value ? "true" : "false");
  }

  public JsonWriter number(long value) {
    if (value >= 0 && value < 10) {
      return separate().put('0' + (int) value);
    }
    return value > MAX_UNQUOTED || value < -MAX_UNQUOTED
        ? text(Long.toString(value))
        : separate().ascii(Long.toString(value));
  }

  /** Without the quotes that nodeos puts around a large number, for another's format. */
  public JsonWriter bare(long value) {
    return separate().ascii(Long.toString(value));
  }

  public JsonWriter unsigned(long value) {
    return value < 0 ? text(Long.toUnsignedString(value)) : number(value);
  }

  public JsonWriter real(double value) {
    return text(format(value));
  }

  /** The exact value to 17 decimals, as C's {@code %.17f} gives it. */
  public static String format(double value) {
    String sign = Double.doubleToRawLongBits(value) < 0 ? "-" : "";
    if (!Double.isFinite(value)) {
      return sign + (Double.isNaN(value) ? "nan" : "inf");
    }
    double size = Math.abs(value);
    // Between these bounds both parts fit a long, which is ten times as fast as a BigDecimal.
    if (size >= 0x1p63 || (size < 0x1p-10 && size != 0)) {
      return sign
          + new BigDecimal(size).setScale(FLOAT_DECIMALS, RoundingMode.HALF_EVEN).toPlainString();
    }
    long whole = (long) size;
    long fraction = (long) ((size - (double) whole) * 0x1p63) << 1;
    long decimals = Math.unsignedMultiplyHigh(fraction, FLOAT_SCALE);
    int pastHalf = Long.compareUnsigned(fraction * FLOAT_SCALE, Long.MIN_VALUE);
    // No double is so near the next whole number that this would carry into it.
    decimals += pastHalf > 0 ? 1 : pastHalf == 0 ? decimals & 1 : 0;
    return sign + whole + '.' + Long.toString(FLOAT_SCALE + decimals).substring(1);
  }

  public JsonWriter name(Name name) {
    separate().reserve(Name.MAX_LENGTH + 2);
    buffer[size] = '"';
    size = name.spell(buffer, size + 1);
    buffer[size++] = '"';
    return this;
  }

  /** Any value's text form, as a string. */
  public JsonWriter text(Object value) {
    return text(value.toString());
  }

  public JsonWriter text(String text) {
    int start = separate().size;
    reserve(text.length() + 2);
    byte[] target = buffer;
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (!isPlain(letter)) {
        return quoted(text.getBytes(UTF_8));
      }
      target[start + 1 + i] = (byte) letter;
    }
    size = start + text.length() + 2;
    target[start] = '"';
    target[size - 1] = '"';
    return this;
  }

  /** Bytes that are meant to be UTF-8, as a string. */
  public JsonWriter utf8(Bytes text) {
    return separate().quoted(text.unsafeArray());
  }

  public JsonWriter hex(Bytes bytes) {
    separate().reserve(2L * bytes.size() + 2);
    buffer[size++] = '"';
    for (byte each : bytes.unsafeArray()) {
      buffer[size++] = HEX[(each >> 4) & 15];
      buffer[size++] = HEX[each & 15];
    }
    buffer[size++] = '"';
    return this;
  }

  public JsonWriter value(JsonContent content) {
    content.write(this);
    return this;
  }

  /** Writes content if the size then is at most {@code limit}, and tells whether it did. */
  public boolean writeWithin(int limit, JsonContent content) {
    int before = size;
    try {
      content.write(this);
      if (size <= limit) {
        return true;
      }
    } catch (ChainException refusal) {
      if (refusal.errorCode() != ErrorCode.OUT_OF_RANGE) {
        throw refusal;
      }
    }
    truncate(before);
    return false;
  }

  public <T> JsonWriter array(Iterable<T> elements, BiConsumer<JsonWriter, T> element) {
    beginArray();
    for (T each : elements) {
      element.accept(this, each);
    }
    return endArray();
  }

  public <T> JsonWriter orNull(Optional<T> value, BiConsumer<JsonWriter, T> present) {
    value.ifPresentOrElse(each -> present.accept(this, each), this::nothing);
    return this;
  }

  /** A field that is left out when it has no value. */
  public <T> JsonWriter optionalField(
      String name, Optional<T> value, BiConsumer<JsonWriter, T> present) {
    value.ifPresent(each -> present.accept(key(name), each));
    return this;
  }

  public JsonWriter field(String name, long value) {
    return key(name).number(value);
  }

  public JsonWriter field(String name, boolean value) {
    return key(name).bool(value);
  }

  public JsonWriter field(String name, Bytes value) {
    return key(name).hex(value);
  }

  public JsonWriter field(String name, Name value) {
    return key(name).name(value);
  }

  public JsonWriter field(String name, Digest value) {
    return key(name).hex(Bytes.wrap(value.toArray()));
  }

  /** A field that holds the value's text form. */
  public JsonWriter field(String name, Object value) {
    return key(name).text(value);
  }

  public Bytes toBytes() {
    return Bytes.copyOf(buffer, 0, size);
  }

  @Override
  public String toString() {
    return new String(buffer, 0, size, UTF_8);
  }

  private static boolean isPlain(int letter) {
    return letter >= ' ' && letter < 0x7f && letter != '"' && letter != '\\';
  }

  private JsonWriter quoted(byte[] text) {
    put('"');
    for (int at = 0; at < text.length; at++) {
      int letter = text[at];
      if (isPlain(letter)) {
        put(letter);
      } else if (letter >= 0) {
        escape(letter);
      } else if (isC1Control(text, at)) {
        escape(text[++at] & 0xff);
      } else {
        int length = sequenceLength(text, at);
        copy(text, at, length);
        at += Math.max(0, length - 1);
      }
    }
    return put('"');
  }

  /** U+0080 to U+009F, which steer a terminal as the ASCII controls do. */
  private static boolean isC1Control(byte[] text, int at) {
    return text[at] == (byte) 0xc2 && at + 1 < text.length && (text[at + 1] & 0xe0) == 0x80;
  }

  private void escape(int letter) {
    switch (letter) {
      case '"', '\\' -> put('\\').put(letter);
      case '\n' -> ascii("\\n");
      case '\r' -> ascii("\\r");
      case '\t' -> ascii("\\t");
      default -> ascii("\\u00").put(HEX[letter >> 4]).put(HEX[letter & 15]);
    }
  }

  /**
   * The length of the well-formed sequence of several bytes that starts here; 0 if there is none.
   */
  private static int sequenceLength(byte[] text, int at) {
    int length = Integer.numberOfLeadingZeros(~text[at] << 24);
    if (length < 2 || length > 4 || at + length > text.length) {
      return 0;
    }
    int point = text[at] & (0x7f >> length);
    for (int i = 1; i < length; i++) {
      if ((text[at + i] & 0xc0) != 0x80) {
        return 0;
      }
      point = (point << 6) | (text[at + i] & 0x3f);
    }
    int least =
        switch (length) {
          case 2 -> 0x80;
          case 3 -> 0x800;
          default -> 0x10000;
        };
    boolean isSurrogate = point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE;
    return point < least || point > Character.MAX_CODE_POINT || isSurrogate ? 0 : length;
  }

  private JsonWriter separate() {
    int last = size == 0 ? '[' : buffer[size - 1];
    return last == '[' || last == '{' || last == ':' ? this : put(',');
  }

  private JsonWriter put(int letter) {
    reserve(1);
    buffer[size++] = (byte) letter;
    return this;
  }

  private JsonWriter ascii(String text) {
    reserve(text.length());
    for (int i = 0; i < text.length(); i++) {
      buffer[size++] = (byte) text.charAt(i);
    }
    return this;
  }

  private JsonWriter copy(byte[] bytes, int offset, int length) {
    reserve(length);
    System.arraycopy(bytes, offset, buffer, size, length);
    size += length;
    return this;
  }

  private void reserve(long more) {
    if (size + more > buffer.length) {
      if (size + more > maxBytes) {
        throw ErrorCode.OUT_OF_RANGE.because(
            "the JSON would be larger than "
                + maxBytes
                + " bytes; ask for less, or for the raw form");
      }
      buffer = Arrays.copyOf(buffer, Math.clamp(2L * buffer.length, (int) (size + more), maxBytes));
    }
  }
}
