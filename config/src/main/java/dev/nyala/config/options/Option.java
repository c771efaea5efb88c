package dev.nyala.config.options;

import java.util.List;
import java.util.function.Function;

/**
 * One option.
 *
 * @param <T> its value
 */
public final class Option<T> {
  /** How many values it takes. */
  public enum Arity {
    SWITCH,
    ONE,
    MANY
  }

  private final String name;
  private final Arity arity;
  private final ValueType<?> type;
  private final List<String> defaults;
  private final String help;
  private final Function<List<String>, T> valueOf;
  private char letter;
  private boolean isCommandLineOnly;
  private boolean isSecret;
  private boolean isInert;
  private boolean flagsReplaceFile;
  private boolean splitsWords;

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

  public Arity arity() {
    return arity;
  }

  public ValueType<?> type() {
    return type;
  }

  public List<String> defaults() {
    return defaults;
  }

  public String help() {
    return help;
  }

  /** Its short flag, or 0. */
  public char letter() {
    return letter;
  }

  public boolean isCommandLineOnly() {
    return isCommandLineOnly;
  }

  public boolean isSecret() {
    return isSecret;
  }

  public boolean isInert() {
    return isInert;
  }

  public boolean flagsReplaceFile() {
    return flagsReplaceFile;
  }

  public boolean splitsWords() {
    return splitsWords;
  }

  /** The texts must be of its type. */
  public T valueOf(List<String> texts) {
    return valueOf.apply(texts);
  }

  /** Its value as it may be shown. */
  public String shown(String value) {
    return isSecret ? "(hidden)" : value;
  }

  Option<T> orLetter(char shortFlag) {
    letter = shortFlag;
    return this;
  }

  Option<T> commandLineOnly() {
    isCommandLineOnly = true;
    return this;
  }

  /** Its value is never shown. */
  Option<T> secret() {
    isSecret = true;
    return this;
  }

  /** A list whose values on the command line take the place of the file's, where others add up. */
  Option<T> replacedByFlags() {
    flagsReplaceFile = true;
    return this;
  }

  /** A list with several values to a line, apart by spaces or commas. */
  Option<T> severalToALine() {
    splitsWords = true;
    return this;
  }

  void makeInert() {
    isInert = true;
  }
}
