package dev.nyala.httpapi.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Converts between the text of a bound and the order-preserving bytes that the contract SDK makes
 * of an index's key.
 *
 * @param encoding a request's {@code encode_type}; {@code bytes} serves for every type
 */
record KeyValueKeys(String type, String encoding) {
  private static final Pattern INTEGER = Pattern.compile("u?int(8|16|32|64)");
  private static final Map<String, Integer> HASH_BYTES =
      Map.of("sha256", 32, "checksum256", 32, "i256", 32, "ripemd160", 20);

  /** More digits than this fit no type, and would be slow to parse. */
  private static final int MAX_DIGITS = 80;

  static String hex(Bytes bytes) {
    return HexFormat.of().withUpperCase().formatHex(bytes.unsafeArray());
  }

  Bytes parse(String text) {
    try {
      return Bytes.wrap(encode(text));
    } catch (IllegalArgumentException | ChainException _) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because(
          "%s is no key of type %s in the encoding '%s'; encode_type bytes serves for every type"
              .formatted(Json.of(text), type, encoding));
    }
  }

  /** Empty if the key has no such text, in which case its bytes serve. */
  String show(Bytes key) {
    if (encoding.equals("bytes") || HASH_BYTES.containsKey(type)) {
      return hex(key);
    }
    if (type.equals("string")) {
      return new String(key.unsafeArray(), UTF_8).replaceFirst("\0\0\\z", "").replace("\0\1", "\0");
    }
    if (key.size() != width()) {
      return "";
    }
    BigInteger bits = new BigInteger(1, key.unsafeArray());
    return switch (type) {
      case "name" -> new Name(bits.longValue()).toString();
      case "float32" ->
          decimal(Float.intBitsToFloat((int) (fromOrdered(bits.longValue() << 32) >>> 32)));
      case "float64" -> decimal(Double.longBitsToDouble(fromOrdered(bits.longValue())));
      default ->
          !INTEGER.matcher(type).matches()
              ? ""
              : bits.subtract(bias()).toString(radix()).toUpperCase(Locale.ROOT);
    };
  }

  private byte[] encode(String text) {
    if (encoding.equals("bytes")) {
      return HexFormat.of().parseHex(text);
    }
    if (HASH_BYTES.containsKey(type)) {
      require(isEncodedAs("hex") && text.length() <= 2 * HASH_BYTES.get(type));
      return Arrays.copyOf(HexFormat.of().parseHex(text), HASH_BYTES.get(type));
    }
    if (type.equals("string")) {
      require(isEncodedAs("string"));
      return (text.replace("\0", "\0\1") + "\0\0").getBytes(UTF_8);
    }
    require(text.length() <= MAX_DIGITS);
    return Arrays.copyOf(
        ByteBuffer.allocate(Long.BYTES).putLong(leftAligned(text)).array(), width());
  }

  private long leftAligned(String text) {
    if (type.equals("name")) {
      require(isEncodedAs("name"));
      return Name.of(text).bits();
    }
    if (type.equals("float32") || type.equals("float64")) {
      require(isEncodedAs("dec"));
      // Adding zero turns -0 into +0, which share a key.
      return toOrdered(
          width() == Float.BYTES
              ? (long) Float.floatToIntBits(Float.parseFloat(text) + 0f) << 32
              : Double.doubleToLongBits(Double.parseDouble(text) + 0d));
    }
    require(INTEGER.matcher(type).matches() && (isEncodedAs("dec") || isEncodedAs("hex")));
    BigInteger value =
        new BigInteger(radix() == 16 ? text.replaceFirst("^0[xX]", "") : text, radix()).add(bias());
    require(value.signum() >= 0 && value.bitLength() <= Byte.SIZE * width());
    return value.longValue() << (Long.SIZE - Byte.SIZE * width());
  }

  /** The bytes of a number or a name. */
  private int width() {
    Matcher integer = INTEGER.matcher(type);
    return integer.matches()
        ? Integer.parseInt(integer.group(1)) / Byte.SIZE
        : type.equals("float32") ? Float.BYTES : Long.BYTES;
  }

  /** What is added to a signed number so that it sorts as an unsigned one. */
  private BigInteger bias() {
    return type.startsWith("int")
        ? BigInteger.ONE.shiftLeft(Byte.SIZE * width() - 1)
        : BigInteger.ZERO;
  }

  private int radix() {
    return encoding.equals("hex") ? 16 : 10;
  }

  private boolean isEncodedAs(String wanted) {
    return encoding.isEmpty() || encoding.equals(wanted);
  }

  private static long toOrdered(long floatBits) {
    return floatBits < 0 ? ~floatBits : floatBits | Long.MIN_VALUE;
  }

  private static long fromOrdered(long key) {
    return key < 0 ? key & Long.MAX_VALUE : ~key;
  }

  private static String decimal(double value) {
    return String.format(Locale.ROOT, "%f", value);
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException();
    }
  }
}
