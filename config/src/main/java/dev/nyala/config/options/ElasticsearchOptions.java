package dev.nyala.config.options;

import java.util.List;
import java.util.Optional;

/** What is indexed in Elasticsearch. */
public final class ElasticsearchOptions {
  public static final OptionGroup GROUP = new OptionGroup("Elasticsearch");

  public static final Option<Optional<String>> URL =
      GROUP
          .optional(
              "elasticsearch-url",
              ValueType.TEXT,
              "Index blocks and actions in this cluster: https://USER:PASSWORD@HOST:PORT. It switches on the logs of traces and deltas.")
          .secret();
  public static final Option<Optional<String>> API_KEY_FILE =
      GROUP.optional(
          "elasticsearch-api-key-file",
          ValueType.PATH,
          "A file in the config folder with an encoded API key, in place of a user and a password.");
  public static final Option<Optional<String>> CA_FILE =
      FeedOptions.authorities(GROUP, "elasticsearch");
  public static final Option<String> INDEX_PREFIX =
      GROUP.value(
          "elasticsearch-index-prefix",
          ValueType.matching(
              "up to 200 small letters, digits, hyphens and underscores, beginning with a letter",
              "[a-z][a-z0-9_-]{0,199}",
              text -> Optional.of(text.group())),
          "nyala",
          "What the indices' names begin with. One node writes to a prefix at a time.");
  public static final Option<Boolean> FOLLOW_HEAD =
      GROUP.flag(
          "elasticsearch-follow-head",
          "Index reversible blocks too, and delete them after a fork.");
  public static final Option<Long> START_BLOCK = FeedOptions.startBlock(GROUP, "elasticsearch");
  public static final Option<List<String>> ACTIONS =
      FeedOptions.actions(GROUP, "elasticsearch", "*");

  private ElasticsearchOptions() {}
}
