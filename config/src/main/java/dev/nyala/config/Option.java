package dev.nyala.config;

import java.util.List;
import java.util.function.Function;

/**
 * One option. Its modifiers are for its declaration alone.
 *
 * @param <T> what {@link Settings#get} gives for it
 */
public final class Option<T> {
  /** How many values it takes. */
  enum Arity {
    SWITCH,
    ONE,
    MANY
  }

  final String name;
  final Arity arity;
  final ValueType<?> type;
  final List<String> defaults;
  final String help;
  final Function<List<String>, T> valueOf;
  char letter;
  boolean isCommandLineOnly;
  boolean isSecret;
  boolean isInert;
  boolean flagsReplaceFile;
  boolean splitsWords;

  Option(
      String name,
      Arity arity,
      ValueType<?> type,
      List<String> defaults,
      String help,
      Function<List<String>, T> valueOf) {
    this.name = name;
    this.arity = arity;
    this.type = type;
    this.defaults = defaults;
    this.help = help;
    this.valueOf = valueOf;
  }

  public String name() {
    return name;
  }

  public Option<T> orLetter(char shortFlag) {
    letter = shortFlag;
    return this;
  }

  public Option<T> commandLineOnly() {
    isCommandLineOnly = true;
    return this;
  }

  /** Its value is never shown. */
  public Option<T> secret() {
    isSecret = true;
    return this;
  }

  /** A list whose values on the command line take the place of the file's, where others add up. */
  public Option<T> replacedByFlags() {
    flagsReplaceFile = true;
    return this;
  }

  /** A list with several values to a line, apart by spaces or commas. */
  public Option<T> severalToALine() {
    splitsWords = true;
    return this;
  }

  /** Its value as it may be shown. */
  String shown(String value) {
    return isSecret ? "(hidden)" : value;
  }
}
