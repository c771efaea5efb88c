package dev.nyala.config.options;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How an option's text becomes a value.
 *
 * @param expected completes "expected ..."
 * @param parse gives nothing, or throws {@link ChainException}, for text that is no such value
 */
public record ValueType<T>(String expected, Function<String, Optional<T>> parse) {
  public static final ValueType<String> TEXT = of("text", text -> text);
  public static final ValueType<String> PATH =
      new ValueType<>("a path", text -> Optional.of(text).filter(path -> path.indexOf(0) < 0));
  public static final ValueType<Name> NAME =
      of("an account name of up to 12 of a-z, 1-5 and dots", Name::of);
  public static final ValueType<PublicKey> PUBLIC_KEY =
      of("a public key", text -> PublicKey.parse(text.replace("\"", "").replace("\\", "")));
  public static final ValueType<PeerAddress> PEER =
      new ValueType<>("host:port, optionally followed by :blk or :trx", PeerAddress::parse);
  public static final ValueType<Boolean> BOOL =
      new ValueType<>("true or false", ValueType::parseBool);
  public static final ValueType<Long> COUNT = number(0, 0xffff_ffffL);
  public static final ValueType<Long> POSITIVE = number(1, 0xffff_ffffL);
  public static final ValueType<Long> COUNT_OR_UNLIMITED = number(-1, 0xffff_ffffL);
  public static final ValueType<Long> THREADS = number(1, 1024);

  public static <T> ValueType<T> of(String expected, Function<String, T> parse) {
    return new ValueType<>(expected, text -> Optional.of(parse.apply(text)));
  }

  public static ValueType<Long> number(long min, long max) {
    return new ValueType<>(
        "a whole number from " + min + " to " + max,
        text ->
            Optional.of(text)
                .filter(digits -> digits.matches("[-+]?[0-9]{1,18}"))
                .map(Long::valueOf)
                .filter(value -> value >= min && value <= max));
  }

  public static ValueType<String> oneOf(String... choices) {
    return new ValueType<>(
        "one of " + String.join(", ", choices),
        text -> Optional.of(text).filter(List.of(choices)::contains));
  }

  /** Text that must match a pattern, whose groups then make the value. */
  public static <T> ValueType<T> matching(
      String expected, String pattern, Function<MatchResult, Optional<T>> build) {
    Pattern compiled = Pattern.compile(pattern);
    return new ValueType<>(
        expected,
        text -> Optional.of(compiled.matcher(text)).filter(Matcher::matches).flatMap(build));
  }

  /** Gives nothing for text that is no such value. */
  public Optional<T> read(String text) {
    try {
      return parse.apply(text);
    } catch (ChainException | IllegalArgumentException _) {
      return Optional.empty();
    }
  }

  private static Optional<Boolean> parseBool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> Optional.of(true);
      case "false", "no", "off", "0" -> Optional.of(false);
      default -> Optional.empty();
    };
  }
}
