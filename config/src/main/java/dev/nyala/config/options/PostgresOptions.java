package dev.nyala.config.options;

import java.util.List;
import java.util.Optional;

/** What is kept in PostgreSQL. */
public final class PostgresOptions {
  public static final OptionGroup GROUP = new OptionGroup("PostgreSQL");

  public static final Option<Optional<String>> URL =
      GROUP
          .optional(
              "postgres-url",
              ValueType.TEXT,
              "Keep blocks, actions and current rows in this database: postgresql://USER@HOST:PORT/DATABASE. It switches on the logs of traces and deltas.")
          .secret();
  public static final Option<Optional<String>> PASSWORD_FILE =
      GROUP.optional(
          "postgres-password-file",
          ValueType.PATH,
          "A file with the user's password, in the config folder.");
  public static final Option<String> SCHEMA =
      GROUP.value(
          "postgres-schema",
          ValueType.matching(
              "up to 63 small letters, digits and underscores, not beginning with a digit",
              "[a-z_][a-z0-9_]{0,62}",
              text -> Optional.of(text.group())),
          "nyala",
          "The schema of the tables. One node writes to a schema at a time.");
  public static final Option<Boolean> FOLLOW_HEAD =
      GROUP.flag(
          "postgres-follow-head", "Write reversible blocks too, and take them back after a fork.");
  public static final Option<Long> START_BLOCK = FeedOptions.startBlock(GROUP, "postgres");
  public static final Option<List<String>> ACTIONS = FeedOptions.actions(GROUP, "postgres", "*");
  public static final Option<List<String>> TABLES = FeedOptions.tables(GROUP, "postgres");

  private PostgresOptions() {}
}
