package dev.nyala.feeds;

/**
 * The stream cannot go on without losing or repeating a record. The message says why, and what
 * would mend it; the log adds how to begin anew.
 */
public final class StreamException extends RuntimeException {
  public StreamException(String message) {
    super(message);
  }
}
