package dev.nyala.chainbase;

/** A write would give two rows the same key in one index. */
public final class DuplicateKeyException extends RuntimeException {
  private static final long serialVersionUID = 1;

  DuplicateKeyException(Index<?> index, Key key) {
    super(index + " already has a row with key " + key);
  }
}
