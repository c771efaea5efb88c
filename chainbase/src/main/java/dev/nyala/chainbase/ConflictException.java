package dev.nyala.chainbase;

/** Work on an {@link OptimisticState} cannot be kept, and has to be done again in its turn. */
public final class ConflictException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** It has no stack trace: conflicts are common, and are no fault. */
  public ConflictException(String reason) {
    super(reason, null, false, false);
  }
}
