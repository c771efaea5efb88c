package dev.nyala.chain.control;

/** Which state the API shows. */
public enum ReadMode {
  /** The head block's, and the pending block's while this node produces it. */
  HEAD,
  /** The head block's with the transactions that this node has accepted since. */
  SPECULATIVE,
  /** The last irreversible block's: a block is executed only once it is final. */
  IRREVERSIBLE
}
