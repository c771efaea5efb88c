package dev.nyala.cleos.syntax;

import java.util.List;

/**
 * An option or a positional.
 *
 * @param names the last is the one that its values go by
 */
record Parameter(Kind kind, List<String> names, String help) {
  enum Kind {
    FLAG(""),
    VALUE(" VALUE"),
    OPTIONAL_VALUE(" [VALUE]"),
    VALUES(" VALUE..."),
    REQUIRED_POSITIONAL(""),
    OPTIONAL_POSITIONAL(""),
    /** One word or more. */
    REMAINING_POSITIONALS("...");

    private final String suffix;

    Kind(String suffix) {
      this.suffix = suffix;
    }
  }

  String name() {
    return names.getLast();
  }

  boolean isOption() {
    return name().startsWith("-");
  }

  boolean isRequired() {
    return kind == Kind.REQUIRED_POSITIONAL || kind == Kind.REMAINING_POSITIONALS;
  }

  boolean takesSeveral() {
    return kind == Kind.VALUES || kind == Kind.REMAINING_POSITIONALS;
  }

  /** As the help shows it. */
  String synopsis() {
    return kind == Kind.OPTIONAL_POSITIONAL
        ? "[" + name() + "]"
        : String.join(",", names) + kind.suffix;
  }
}
