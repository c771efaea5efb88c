package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/** Bitcoin's base 58. Long values are halved, so that the cost is less than quadratic. */
public final class Base58 {
  private static final String ALPHABET =
      "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
  private static final BigInteger RADIX = BigInteger.valueOf(58);

  /** Values no longer than this, as keys and signatures are, go by long division instead. */
  private static final int SHORT_DIGITS = 128;

  /** The digits that one pass over a short value's words takes or gives, and their radix. */
  private static final int RUN = 5;

  private static final long RUN_RADIX = 58L * 58 * 58 * 58 * 58;

  private Base58() {}

  public static String encode(byte[] data) {
    int zeros = 0;
    while (zeros < data.length && data[zeros] == 0) {
      zeros++;
    }
    var digits = new char[(int) ((data.length - zeros) * 138L / 100) + 1]; // log 256 / log 58
    toDigits(new BigInteger(1, data), digits, 0, digits.length);
    int first = 0;
    while (first < digits.length && digits[first] == '1') {
      first++;
    }
    return "1".repeat(zeros) + new String(digits, first, digits.length - first);
  }

  /** Decodes, ignoring white space at either end. Errors never quote the text: it may be secret. */
  public static byte[] decode(String text) {
    String digits = text.strip();
    int zeros = 0;
    while (zeros < digits.length() && digits.charAt(zeros) == '1') {
      zeros++;
    }
    BigInteger value = fromDigits(digits, zeros, digits.length());
    byte[] signed = value.toByteArray();
    int size = (value.bitLength() + 7) / 8;
    var data = new byte[zeros + size];
    System.arraycopy(signed, signed.length - size, data, zeros, size);
    return data;
  }

  private static void toDigits(BigInteger value, char[] digits, int from, int to) {
    if (to - from <= SHORT_DIGITS) {
      shortToDigits(value.toByteArray(), digits, from, to);
      return;
    }
    int middle = (from + to) >>> 1;
    BigInteger[] halves = value.divideAndRemainder(RADIX.pow(to - middle));
    toDigits(halves[0], digits, from, middle);
    toDigits(halves[1], digits, middle, to);
  }

  private static void shortToDigits(byte[] value, char[] digits, int from, int to) {
    var words = new int[Math.ceilDiv(value.length, Integer.BYTES)];
    for (int i = 0; i < value.length; i++) {
      words[i / Integer.BYTES] |=
          Byte.toUnsignedInt(value[value.length - 1 - i]) << (Byte.SIZE * (i % Integer.BYTES));
    }
    for (int used = words.length, end = to; end > from; end -= RUN) {
      long rest = 0;
      for (int i = used - 1; i >= 0; i--) {
        long part = rest << Integer.SIZE | Integer.toUnsignedLong(words[i]);
        words[i] = (int) (part / RUN_RADIX);
        rest = part % RUN_RADIX;
      }
      used -= used > 0 && words[used - 1] == 0 ? 1 : 0;
      for (int i = end - 1; i >= Math.max(from, end - RUN); i--, rest /= 58) {
        digits[i] = ALPHABET.charAt((int) (rest % 58));
      }
    }
  }

  private static BigInteger fromDigits(String digits, int from, int to) {
    if (to - from > SHORT_DIGITS) {
      int middle = (from + to) >>> 1;
      return fromDigits(digits, from, middle)
          .multiply(RADIX.pow(to - middle))
          .add(fromDigits(digits, middle, to));
    }
    var words = new int[Math.ceilDiv(to - from, RUN)];
    for (int start = from, used = 1; start < to; start += RUN, used++) {
      long carry = 0;
      long radix = 1;
      for (int i = start; i < Math.min(to, start + RUN); i++, radix *= 58) {
        carry = carry * 58 + valueOf(digits.charAt(i));
      }
      for (int i = words.length - 1; i >= words.length - used; i--, carry >>>= Integer.SIZE) {
        carry += Integer.toUnsignedLong(words[i]) * radix;
        words[i] = (int) carry;
      }
    }
    ByteBuffer bytes = ByteBuffer.allocate(words.length * Integer.BYTES);
    bytes.asIntBuffer().put(words);
    return new BigInteger(1, bytes.array());
  }

  private static int valueOf(char digit) {
    int value = ALPHABET.indexOf(digit);
    if (value < 0) {
      throw ErrorCode.PARSE_ERROR.because(
          "the key or signature holds a character that is not base 58 (which has no 0, O, I, l)");
    }
    return value;
  }
}
