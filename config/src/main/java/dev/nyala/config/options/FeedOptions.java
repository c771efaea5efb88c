package dev.nyala.config.options;

import java.util.List;
import java.util.Optional;

/** The options that several feeds have, each under its own prefix. */
final class FeedOptions {
  private FeedOptions() {}

  static Option<Long> startBlock(OptionGroup group, String feed) {
    return group.value(
        feed + "-start-block",
        ValueType.COUNT,
        0,
        "Where a new stream begins, if that is later than the logs do.");
  }

  static Option<Optional<String>> authorities(OptionGroup group, String feed) {
    return group.optional(
        feed + "-ca-file",
        ValueType.PATH,
        "Trust only these certificates to vouch for the server: a PEM file in the config folder.");
  }

  static Option<List<String>> actions(OptionGroup group, String feed, String... defaults) {
    return group.list(
        feed + "-action",
        ValueType.TEXT,
        "Publish these actions: CONTRACT:ACTION, CONTRACT:ACTION:RECEIVER, * or none.",
        defaults);
  }

  static Option<List<String>> tables(OptionGroup group, String feed) {
    return group.list(
        feed + "-table",
        ValueType.TEXT,
        "Publish the rows of these tables: CONTRACT:TABLE, * or none.",
        "*");
  }
}
