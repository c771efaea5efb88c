package dev.nyala.feeds;

import java.io.IOException;
import java.time.Duration;

/** The destination is down, or refuses. The message is written for the operator. */
public final class SinkException extends IOException {
  private static final int MAX_QUOTED_CHARACTERS = 400;

  private final Duration retryAfter;

  public SinkException(String message) {
    this(message, Duration.ZERO);
  }

  public SinkException(String message, Duration retryAfter) {
    super(message);
    this.retryAfter = retryAfter;
  }

  /** How long the destination has asked to be left alone. */
  public Duration retryAfter() {
    return retryAfter;
  }

  /** Makes another program's words, which may repeat the chain's, fit for one line of the log. */
  public static String quote(String text) {
    String start =
        text.length() > MAX_QUOTED_CHARACTERS
            ? text.substring(0, MAX_QUOTED_CHARACTERS) + "..."
            : text;
    return start.replaceAll("[\\p{Cc}\\s]+", " ").strip();
  }
}
