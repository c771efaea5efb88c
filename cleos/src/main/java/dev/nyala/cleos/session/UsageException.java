package dev.nyala.cleos.session;

/** The command line does not fit the command. */
public final class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The kinds of mistakes, with the exit status that Spring's cleos has for each. */
  public enum Kind {
    BAD_VALUE(104),
    BAD_CHOICE(105),
    MISSING(106),
    UNEXPECTED(109),
    MISSING_VALUE(114);

    private final int status;

    Kind(int status) {
      this.status = status;
    }

    public UsageException because(String message) {
      return new UsageException(status, message);
    }
  }

  private final int status;

  private UsageException(int status, String message) {
    super(message);
    this.status = status;
  }

  public int status() {
    return status;
  }
}
