package dev.nyala.protocol;

/** A ticker and its number of decimals, written {@code 4,EOS}. The decimals are the lowest byte. */
public record Symbol(long bits) {
  private static final int MAX_DECIMALS = 18;

  public Symbol {
    requireDecimals(bits & 0xff);
    var code = new SymbolCode(bits >>> 8);
    if (!code.isValid()) {
      throw ErrorCode.SYMBOL_TYPE.because("'" + code + "' may hold only the letters A-Z");
    }
  }

  public static Symbol of(int decimals, String code) {
    requireDecimals(decimals);
    return new Symbol((SymbolCode.of(code).bits() << 8) | decimals);
  }

  public static Symbol of(String text) {
    String trimmed = text.strip();
    int comma = trimmed.indexOf(',');
    if (comma < 0) {
      throw ErrorCode.SYMBOL_TYPE.because("'" + text + "' is not a symbol such as 4,EOS");
    }
    long decimals = Integers.parse(trimmed.substring(0, comma));
    requireDecimals(decimals);
    return of((int) decimals, trimmed.substring(comma + 1));
  }

  private static void requireDecimals(long decimals) {
    if (decimals < 0 || decimals > MAX_DECIMALS) {
      throw ErrorCode.SYMBOL_TYPE.because("a symbol has 0 to 18 decimals, not " + decimals);
    }
  }

  public int decimals() {
    return (int) bits & 0xff;
  }

  public SymbolCode code() {
    return new SymbolCode(bits >>> 8);
  }

  /** How many of the smallest units make one token: ten to the power of the decimals. */
  long unitsPerToken() {
    return Math.powExact(10L, decimals());
  }

  @Override
  public String toString() {
    return decimals() + "," + code();
  }
}
