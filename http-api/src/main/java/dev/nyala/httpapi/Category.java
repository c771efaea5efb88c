package dev.nyala.httpapi;

/** The groups of routes that an operator can serve on separate addresses. */
public enum Category {
  /** Served on every address. */
  NODE,
  CHAIN_RO,
  CHAIN_RW,
  DB_SIZE,
  NET_RO,
  NET_RW,
  PRODUCER_RO,
  PRODUCER_RW,
  SNAPSHOT,
  TRACE_API,
  HISTORY,
  PROMETHEUS,
  TEST_CONTROL;

  /** Whether its routes steer the node, and so belong on a private address. */
  public boolean isForOperators() {
    return this == NET_RO
        || this == NET_RW
        || this == PRODUCER_RO
        || this == PRODUCER_RW
        || this == SNAPSHOT
        || this == TEST_CONTROL;
  }

  /** Whether its routes tell of the chain, and not of this node's insides. */
  public boolean isForDapps() {
    return !isForOperators() && this != DB_SIZE && this != PROMETHEUS;
  }
}
