package dev.nyala.cleos.session;

/** A command cannot go on, for a reason that its message gives in full. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public CommandException(String message) {
    super(message);
  }
}
