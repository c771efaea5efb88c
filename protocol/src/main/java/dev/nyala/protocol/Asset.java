package dev.nyala.protocol;

/** An amount of a token in its smallest units, written {@code 1.0000 EOS}. */
public record Asset(long amount, Symbol symbol) {
  private static final long MAX_AMOUNT = (1L << 62) - 1;

  public Asset {
    if (amount < -MAX_AMOUNT || amount > MAX_AMOUNT) {
      throw ErrorCode.ASSET_TYPE.because("the amount " + amount + " is not within 2^62 of zero");
    }
  }

  /** Parses an asset. The number of digits after the point gives the symbol's decimals. */
  public static Asset of(String text) {
    String trimmed = text.strip();
    int space = trimmed.indexOf(' ');
    if (space < 0 || trimmed.charAt(space - 1) == '.') {
      throw malformed(text);
    }
    String number = trimmed.substring(0, space);
    int point = number.indexOf('.');
    String whole = point < 0 ? number : number.substring(0, point);
    String fraction = point < 0 ? "" : number.substring(point + 1);
    Symbol symbol = Symbol.of(fraction.length(), trimmed.substring(space + 1).strip());
    if (fraction.startsWith("-") || fraction.startsWith("+")) {
      throw malformed(text);
    }
    long tokens = Integers.parse(whole);
    long units = fraction.isEmpty() ? 0 : Integers.parse(fraction);
    try {
      long scaled = Math.multiplyExact(tokens, symbol.unitsPerToken());
      return new Asset(Math.addExact(scaled, whole.startsWith("-") ? -units : units), symbol);
    } catch (ArithmeticException e) {
      ErrorCode error = tokens < 0 ? ErrorCode.UNDERFLOW : ErrorCode.OVERFLOW;
      throw error.because("the amount in '" + text + "' does not fit 64 bits");
    }
  }

  private static ChainException malformed(String text) {
    return ErrorCode.ASSET_TYPE.because("'" + text + "' is not an asset such as 1.0000 EOS");
  }

  @Override
  public String toString() {
    int decimals = symbol.decimals();
    String digits = Long.toString(Math.abs(amount));
    var text = new StringBuilder(32).append(amount < 0 ? "-" : "");
    text.repeat('0', Math.max(0, decimals + 1 - digits.length())).append(digits);
    if (decimals > 0) {
      text.insert(text.length() - decimals, '.');
    }
    return text.append(' ').append(symbol.code()).toString();
  }
}
