package dev.nyala.protocol;

/**
 * A refusal of something that this node does not know, such as a host function or a protocol
 * feature. It is nodeos's verdict too, but a chain that runs another build or a later release may
 * find the input valid. The detail names the thing.
 */
public final class UnsupportedException extends ChainException {
  private static final long serialVersionUID = 1L;

  public UnsupportedException(ErrorCode errorCode, String detail) {
    super(errorCode, detail);
  }
}
