package dev.nyala.chainbase;

/** A root can no longer be used: the checkpoint has moved past it, or onto another fork. */
public final class StaleRootException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StaleRootException(StateRoot root) {
    super("State revision " + root.revision() + " does not descend from the newest checkpoint");
  }
}
