package dev.nyala.config.options;

import java.util.List;
import java.util.Optional;

/** What is posted to a webhook. */
public final class WebhookOptions {
  public static final OptionGroup GROUP = new OptionGroup("Webhook");

  public static final Option<Optional<String>> URL =
      GROUP
          .optional(
              "webhook-url",
              ValueType.TEXT,
              "Post the chosen actions here, in order. It switches on the logs of traces and deltas.")
          .secret();
  public static final Option<List<String>> ACTIONS = FeedOptions.actions(GROUP, "webhook");
  public static final Option<Optional<String>> SECRET_FILE =
      GROUP.optional(
          "webhook-secret-file",
          ValueType.PATH,
          "A file in the config folder with the secret that signs each message, in Base64.");
  public static final Option<Optional<String>> CA_FILE = FeedOptions.authorities(GROUP, "webhook");
  public static final Option<Boolean> FOLLOW_HEAD =
      GROUP.flag(
          "webhook-follow-head",
          "Post the actions of reversible blocks too, and an undo record after a fork.");
  public static final Option<Long> START_BLOCK = FeedOptions.startBlock(GROUP, "webhook");

  private WebhookOptions() {}
}
