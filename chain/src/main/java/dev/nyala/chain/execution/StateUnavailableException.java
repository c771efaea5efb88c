package dev.nyala.chain.execution;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;

/**
 * A development chain could not fetch a row from the chain that it forks, and may succeed later. It
 * fails a user's transaction, which then is in no block.
 */
public final class StateUnavailableException extends ChainException {
  private static final long serialVersionUID = 1L;

  public StateUnavailableException(String detail) {
    super(ErrorCode.HTTP_REQUEST_FAIL, detail);
  }
}
