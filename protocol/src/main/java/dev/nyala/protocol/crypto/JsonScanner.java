package dev.nyala.protocol.crypto;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.util.HexFormat;

/** The tokens of WebAuthn client data. Past its end, the text reads as NUL bytes. */
final class JsonScanner {
  private static final String ESCAPES = "\"\\/bfnrt";
  private static final String ESCAPED = "\"\\/\b\f\n\r\t";

  private final byte[] text;
  private int position;

  JsonScanner(byte[] text) {
    this.text = text;
  }

  /** Skips white space, then takes {@code token} if it is next. */
  boolean accept(char token) {
    skipSpace();
    return take(token);
  }

  void expect(char token) {
    require(accept(token));
  }

  /** Returns a string's bytes, one to a char. */
  String string() {
    expect('"');
    var value = new StringBuilder();
    for (char c = next(); c != '"'; c = next()) {
      require(c >= ' ');
      if (c != '\\') {
        value.append(c);
      } else if (take('u')) {
        appendUtf8(value, escapedCodePoint());
      } else {
        int escape = ESCAPES.indexOf(next());
        require(escape >= 0);
        value.append(ESCAPED.charAt(escape));
      }
    }
    return value.toString();
  }

  void skipScalar() {
    skipSpace();
    switch (peek()) {
      case '"' -> string();
      case 't' -> literal("true");
      case 'f' -> literal("false");
      case 'n' -> literal("null");
      default -> number();
    }
  }

  private void number() {
    boolean negative = take('-');
    String integer = take('0') ? "0" : digits();
    String fraction = take('.') ? digits() : "";
    boolean negativeExponent = false;
    String exponent = "0";
    if (take('e') || take('E')) {
      negativeExponent = !take('+') && take('-');
      exponent = digits();
    }
    require(new JsonNumber(negative, integer, fraction).fitsDouble(negativeExponent, exponent));
  }

  private String digits() {
    var digits = new StringBuilder();
    while (peek() >= '0' && peek() <= '9') {
      digits.append(next());
    }
    require(!digits.isEmpty());
    return digits.toString();
  }

  /**
   * A high surrogate needs its partner. A lone low one passes: nodeos keeps an old RapidJSON for
   * WebAuthn, apart from the one it uses elsewhere.
   */
  private int escapedCodePoint() {
    char first = hexUnit();
    if (!Character.isHighSurrogate(first)) {
      return first;
    }
    literal("\\u");
    char second = hexUnit();
    require(Character.isLowSurrogate(second));
    return Character.toCodePoint(first, second);
  }

  private char hexUnit() {
    int unit = 0;
    for (int i = 0; i < 4; i++) {
      require(HexFormat.isHexDigit(peek()));
      unit = unit << 4 | HexFormat.fromHexDigit(next());
    }
    return (char) unit;
  }

  private static void appendUtf8(StringBuilder out, int codePoint) {
    if (codePoint < 0x80) {
      out.append((char) codePoint);
      return;
    }
    int continuations = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    out.append((char) (((0xff80 >> continuations) & 0xff) | (codePoint >> (6 * continuations))));
    for (int i = continuations - 1; i >= 0; i--) {
      out.append((char) (0x80 | ((codePoint >> (6 * i)) & 0x3f)));
    }
  }

  private void literal(String word) {
    for (int i = 0; i < word.length(); i++) {
      require(take(word.charAt(i)));
    }
  }

  private void skipSpace() {
    while (peek() == ' ' || peek() == '\n' || peek() == '\r' || peek() == '\t') {
      position++;
    }
  }

  private boolean take(char c) {
    boolean found = peek() == c;
    if (found) {
      position++;
    }
    return found;
  }

  private char next() {
    char c = peek();
    position++;
    return c;
  }

  private char peek() {
    return position < text.length ? (char) (text[position] & 0xff) : '\0';
  }

  private void require(boolean condition) {
    if (!condition) {
      throw malformed();
    }
  }

  private ChainException malformed() {
    return ErrorCode.ASSERT.because(
        "the WebAuthn client data must be a JSON object whose type, challenge and origin are"
            + " strings; it goes wrong near byte "
            + position);
  }
}
