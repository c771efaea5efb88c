package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.util.HexFormat;
import java.util.Locale;

/** A transaction's id, or at least its first eight hex digits. */
record IdPrefix(String digits) {
  private static final int WORD_DIGITS = 16;

  IdPrefix {
    if (!digits.matches("[0-9a-fA-F]{8,64}")) {
      throw ErrorCode.TRANSACTION_ID_TYPE.because(
          "give the transaction's id, or its start, as 8 to 64 hex digits");
    }
    digits = digits.toLowerCase(Locale.ROOT);
  }

  boolean matches(Digest id) {
    return id.toString().startsWith(digits);
  }

  long leastWord() {
    return firstWord("0");
  }

  long greatestWord() {
    return firstWord("f");
  }

  private long firstWord(String padding) {
    return HexFormat.fromHexDigitsToLong(digits + padding.repeat(WORD_DIGITS), 0, WORD_DIGITS);
  }
}
