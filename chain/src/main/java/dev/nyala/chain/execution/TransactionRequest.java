package dev.nyala.chain.execution;

import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Set;

/**
 * A transaction offered to a pending block.
 *
 * @param keys those recovered from its signatures
 * @param traced whether the sender wants a trace, even if the block keeps none
 */
public record TransactionRequest(
    PackedTransaction transaction, Set<PublicKey> keys, Kind kind, boolean traced) {

  /** What becomes of the transaction. */
  public enum Kind {
    /** It enters the block if it is valid. */
    SIGNED,
    /** It enters the block whoever signed it. No other node accepts such a block. */
    IMPERSONATED,
    /** It is billed and then undone, and needs no signatures. */
    DRY_RUN
  }
}
