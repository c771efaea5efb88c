package dev.nyala.protocol;

/** Reads the decimal numbers inside text forms, with the error code that nodeos gives. */
final class Integers {
  private Integers() {}

  static long parse(String text) {
    // Long.parseLong alone would also take the digits of other scripts.
    if (text.chars().anyMatch(character -> character > '9')) {
      throw notANumber(text);
    }
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw notANumber(text);
    }
  }

  private static ChainException notANumber(String text) {
    return ErrorCode.PARSE_ERROR.because("'" + text + "' is not a 64-bit whole number");
  }
}
