package dev.nyala.testing;

import dev.nyala.chain.inspect.ActionTree;
import dev.nyala.protocol.ChainException;

/**
 * The chain refused a transaction. The message has the cause, the WebAssembly stack, the tree of
 * actions and what they printed.
 */
public final class TransactionFailedException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final String ASSERTION = "^assertion failure with (message|error code): ";

  private final String errorName;
  private final int errorCode;
  private final String reason;
  private final String console;

  TransactionFailedException(ChainException error, String console) {
    super(ActionTree.describe(error));
    errorName = error.errorCode().wireName();
    errorCode = error.errorCode().code();
    reason = error.detail().replaceFirst(ASSERTION, "");
    this.console = console;
  }

  /** nodeos's name for the error, such as {@code missing_auth_exception}. */
  public String errorName() {
    return errorName;
  }

  /** nodeos's number for the error, such as 3090004. */
  public int errorCode() {
    return errorCode;
  }

  /**
   * A contract's own message or code, if an assertion failed. For any other error it is prose that
   * may change.
   */
  public String reason() {
    return reason;
  }

  /** What the contracts printed before the failure. */
  public String console() {
    return console;
  }
}
