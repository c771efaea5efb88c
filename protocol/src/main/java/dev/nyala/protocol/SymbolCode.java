package dev.nyala.protocol;

/**
 * A token's ticker: up to seven capital letters, the first in the lowest byte. The binary form is
 * not checked, as in nodeos; the text form is.
 */
public record SymbolCode(long bits) {
  private static final int MAX_LENGTH = 7;

  public static SymbolCode of(String text) {
    if (text.length() > MAX_LENGTH) {
      throw ErrorCode.SYMBOL_TYPE.because("'" + text + "' is longer than 7 letters");
    }
    long bits = 0;
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (!isCapital(letter)) {
        throw ErrorCode.SYMBOL_TYPE.because("'" + text + "' may hold only the letters A-Z");
      }
      bits |= (long) letter << (8 * i);
    }
    return new SymbolCode(bits);
  }

  /** Whether the bits spell up to seven capital letters. */
  public boolean isValid() {
    for (long rest = bits; rest != 0; rest >>>= 8) {
      if (!isCapital((int) rest & 0xff)) {
        return false;
      }
    }
    return bits >>> 56 == 0;
  }

  private static boolean isCapital(int character) {
    return character >= 'A' && character <= 'Z';
  }

  @Override
  public String toString() {
    var text = new StringBuilder(8);
    for (long rest = bits; rest != 0; rest >>>= 8) {
      text.append((char) (rest & 0xff));
    }
    return text.toString();
  }
}
