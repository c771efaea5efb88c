package dev.nyala.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import org.jspecify.annotations.Nullable;

/** The name of an account, action, table or permission: up to 13 characters held in 64 bits. */
public record Name(long bits) implements Comparable<Name> {
  public static final Name EMPTY = new Name(0);

  private static final String ALPHABET = ".12345abcdefghijklmnopqrstuvwxyz";
  public static final int MAX_LENGTH = 13;

  /** Parses a name, which must be written exactly as {@link #toString} would write it. */
  public static Name of(String text) {
    if (text.length() > MAX_LENGTH) {
      throw invalid(text, "it is longer than 13 characters");
    }
    if (text.endsWith(".")) {
      throw invalid(text, "it ends with a dot");
    }
    long bits = 0;
    for (int i = 0; i < text.length(); i++) {
      long value = ALPHABET.indexOf(text.charAt(i));
      if (value < 0) {
        throw invalid(text, "only a-z, 1-5 and the dot are allowed");
      }
      if (i < 12) {
        bits |= value << (59 - 5 * i);
      } else if (value < 16) {
        bits |= value;
      } else {
        throw invalid(text, "the 13th character must be one of 1-5 and a-j");
      }
    }
    return new Name(bits);
  }

  private static ChainException invalid(String text, String reason) {
    return ErrorCode.NAME_TYPE.because("'" + text + "' is not a name: " + reason);
  }

  public boolean isEmpty() {
    return bits == 0;
  }

  /** The number of characters in the text form. */
  public int length() {
    return bits == 0 ? 0 : (63 - Long.numberOfTrailingZeros(bits)) / 5 + 1;
  }

  @Override
  public int compareTo(Name other) {
    return Long.compareUnsigned(bits, other.bits);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Name name && bits == name.bits;
  }

  // Short names have only high bits set, which a plain fold would leave out of a table's index.
  @Override
  public int hashCode() {
    return (int) (((bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L) >>> 32);
  }

  @Override
  public String toString() {
    byte[] text = new byte[MAX_LENGTH];
    return new String(text, 0, spell(text, 0), ISO_8859_1);
  }

  /** Writes the text form at {@code start}, and returns where it ends. */
  public int spell(byte[] target, int start) {
    int length = length();
    for (int i = 0; i < length; i++) {
      target[start + i] =
          (byte) ALPHABET.charAt((int) (i < 12 ? (bits >>> (59 - 5 * i)) & 31 : bits & 15));
    }
    return start + length;
  }
}
