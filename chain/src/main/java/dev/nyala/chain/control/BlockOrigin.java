package dev.nyala.chain.control;

/** Where a block comes from, which settles how much of it is checked. */
public enum BlockOrigin {
  /** A peer or a client: everything is checked. */
  PEER,
  /** This node's block log: it is final, and its signatures were checked when it first came. */
  LOG,
  /** This node's block log, with every check made again. */
  LOG_RECHECKED;

  boolean isFinal() {
    return this != PEER;
  }
}
