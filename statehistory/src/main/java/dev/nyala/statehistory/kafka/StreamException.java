package dev.nyala.statehistory.kafka;

/** The stream cannot go on without losing or repeating a record. The message says what to do. */
final class StreamException extends RuntimeException {
  StreamException(String message) {
    super(message);
  }
}
