package dev.nyala.cleos.session;

import dev.nyala.protocol.Name;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The values that one command was given, by a positional's name or an option's long name. */
public final class Arguments {
  private static final long MAX_UINT32 = 0xffff_ffffL;

  private final Map<String, List<String>> values = new HashMap<>();

  public void add(String name, String value) {
    values.computeIfAbsent(name, _ -> new ArrayList<>()).add(value);
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  public List<String> all(String name) {
    return values.getOrDefault(name, List.of());
  }

  /** The last value, so that an alias can set a default. An empty one counts as none. */
  public Optional<String> find(String name) {
    return has(name)
        ? Optional.of(all(name).getLast()).filter(text -> !text.isEmpty())
        : Optional.empty();
  }

  /** Empty if it was not given. */
  public String text(String name) {
    return find(name).orElse("");
  }

  /** For an option that must not count as left out when a script's variable is unset. */
  public Optional<String> nonEmpty(String name) {
    if (has(name) && find(name).isEmpty()) {
      throw UsageException.Kind.BAD_VALUE.because(
          name + " is empty. Give it a value, or leave it out.");
    }
    return find(name);
  }

  public Name name(String name) {
    return Name.of(text(name));
  }

  public boolean flag(String name) {
    return flag(name, false);
  }

  public boolean flag(String name, boolean otherwise) {
    if (!has(name)) {
      return otherwise;
    }
    return switch (text(name).toLowerCase(Locale.ROOT)) {
      case "", "true", "t", "yes", "y", "on", "enable", "1" -> true;
      case "false", "f", "no", "n", "off", "disable", "0" -> false;
      default -> throw notA(name, "true or false");
    };
  }

  public long uint32(String name, long otherwise) {
    return number(name, otherwise, 0, MAX_UINT32);
  }

  public long number(String name, long otherwise, long min, long max) {
    try {
      long number = find(name).map(Arguments::wholeNumber).orElse(otherwise);
      if (number >= min && number <= max) {
        return number;
      }
    } catch (NumberFormatException | ArithmeticException _) {
      // It gets the same message as a number that is out of range.
    }
    throw notA(name, "a whole number from " + min + " to " + max);
  }

  /** A fraction of a second is dropped. */
  public Duration seconds(String name, long otherwise) {
    Optional<String> text = find(name);
    if (text.isPresent() && !text.get().matches("-?[0-9]{1,9}(\\.[0-9]*)?")) {
      throw notA(name, "a number of seconds");
    }
    return Duration.ofSeconds(text.map(each -> (long) Double.parseDouble(each)).orElse(otherwise));
  }

  /** A leading zero does not make it octal, since a country's code may have one. */
  private static long wholeNumber(String text) {
    return text.regionMatches(true, 0, "0x", 0, 2)
        ? Long.parseLong(text.substring(2), 16)
        : new BigDecimal(text).longValueExact();
  }

  private UsageException notA(String name, String wanted) {
    return UsageException.Kind.BAD_VALUE.because(
        name + " takes " + wanted + ", not '" + text(name) + "'");
  }
}
