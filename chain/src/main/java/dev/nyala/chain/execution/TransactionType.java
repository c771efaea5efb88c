package dev.nyala.chain.execution;

/** Where a transaction comes from, and what it is for. */
public enum TransactionType {
  /** Sent by a user, to be kept. */
  INPUT,
  /** Sent by a user, to be billed and undone. */
  DRY_RUN,
  /** Sent by a user, to read state. */
  READ_ONLY,
  /** Taken from the deferred queue. */
  DEFERRED,
  /** Made by the chain: onblock or onerror. */
  IMPLICIT
}
