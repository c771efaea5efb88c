package dev.nyala.chainbase;

/** The checkpoint store cannot be opened, read or written. The node has to stop. */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the cause and the remedy. */
  public StoreException(String message) {
    super(message);
  }

  /** Creates one that stems from another failure. */
  public StoreException(String message, Throwable cause) {
    super(message, cause);
  }
}
