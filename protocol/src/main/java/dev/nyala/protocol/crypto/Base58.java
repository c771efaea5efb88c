package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ErrorCode;
import java.math.BigInteger;

/** Bitcoin's base 58. Long values are halved, so that the cost is less than quadratic. */
final class Base58 {
  private static final String ALPHABET =
      "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
  private static final BigInteger RADIX = BigInteger.valueOf(58);
  private static final int DIGITS_PER_LONG = 10;

  private Base58() {}

  static String encode(byte[] data) {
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
  static byte[] decode(String text) {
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
    if (to - from <= DIGITS_PER_LONG) {
      long rest = value.longValue();
      for (int i = to - 1; i >= from; i--, rest /= 58) {
        digits[i] = ALPHABET.charAt((int) (rest % 58));
      }
      return;
    }
    int middle = (from + to) >>> 1;
    BigInteger[] halves = value.divideAndRemainder(RADIX.pow(to - middle));
    toDigits(halves[0], digits, from, middle);
    toDigits(halves[1], digits, middle, to);
  }

  private static BigInteger fromDigits(String digits, int from, int to) {
    if (to - from > DIGITS_PER_LONG) {
      int middle = (from + to) >>> 1;
      return fromDigits(digits, from, middle)
          .multiply(RADIX.pow(to - middle))
          .add(fromDigits(digits, middle, to));
    }
    long value = 0;
    for (int i = from; i < to; i++) {
      int digit = ALPHABET.indexOf(digits.charAt(i));
      if (digit < 0) {
        throw ErrorCode.PARSE_ERROR.because(
            "the key or signature holds a character that is not base 58 (which has no 0, O, I, l)");
      }
      value = value * 58 + digit;
    }
    return BigInteger.valueOf(value);
  }
}
