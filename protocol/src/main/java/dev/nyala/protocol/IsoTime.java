package dev.nyala.protocol;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The ISO 8601 text that nodeos uses for times: always UTC, and with no zone written. */
final class IsoTime {
  /** The first that nodeos reads. */
  private static final int FIRST_YEAR = 1400;

  /** nodeos also takes a fraction after a comma or a colon, and drops it. */
  private static final String FRACTION = "(?:\\.(\\d{0,18})|[,:]\\d{1,18})?";

  private static final String CLOCK = "(\\d{1,2})(?::(\\d{1,2})(?::(\\d{1,2})" + FRACTION + ")?)?";

  private static final Pattern EXTENDED =
      Pattern.compile("(\\d{4})-(\\d{1,2})-(\\d{1,2})T" + CLOCK + "Z?");
  private static final Pattern BASIC =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d)" + FRACTION + "Z?");

  private IsoTime() {}

  /** Milliseconds since 1970. Finer digits are dropped, and 23:59:60 is the next midnight. */
  static long parseMillis(String text) {
    Matcher parts = (text.length() > 4 && text.charAt(4) == '-' ? EXTENDED : BASIC).matcher(text);
    if (!parts.matches() || number(parts, 1) < FIRST_YEAR) {
      throw malformed(text);
    }
    try {
      long seconds =
          LocalDate.of(number(parts, 1), number(parts, 2), number(parts, 3)).toEpochDay() * 86_400
              + number(parts, 4) * 3600L
              + number(parts, 5) * 60L
              + number(parts, 6);
      String fraction = Objects.requireNonNullElse(parts.group(7), "") + "000";
      return seconds * 1000 + Integer.parseInt(fraction, 0, 3, 10);
    } catch (DateTimeException e) {
      throw malformed(text);
    }
  }

  private static int number(Matcher parts, int group) {
    String digits = parts.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private static ChainException malformed(String text) {
    return ErrorCode.UNSPECIFIED.because(
        "'" + text + "' is not a UTC time such as 2018-06-01T12:00:00.000");
  }

  static StringBuilder format(long seconds) {
    var text = new StringBuilder(24).append(LocalDate.ofEpochDay(Math.floorDiv(seconds, 86_400)));
    long ofDay = Math.floorMod(seconds, 86_400);
    pad(text.append('T'), ofDay / 3600, 2);
    pad(text.append(':'), ofDay / 60 % 60, 2);
    return pad(text.append(':'), ofDay % 60, 2);
  }

  /** A time before 1970, which nodeos writes as a negative duration: {@code -hhmmss.ffffff}. */
  static String formatNegative(long micros) {
    long seconds = -(micros / 1_000_000);
    long fraction = -(micros % 1_000_000);
    var text = new StringBuilder("-");
    pad(text, seconds / 3600, 2);
    pad(text, seconds / 60 % 60, 2);
    pad(text, seconds % 60, 2);
    return (fraction == 0 ? text : pad(text.append('.'), fraction, 6)).toString();
  }

  static StringBuilder pad(StringBuilder text, long value, int width) {
    String digits = Long.toString(value);
    return text.repeat('0', Math.max(0, width - digits.length())).append(digits);
  }
}
