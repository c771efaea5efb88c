package dev.nyala.chain.execution;

import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Set;

/**
 * A user's transaction, as it is offered to a pending block.
 *
 * @param keys those recovered from its signatures
 * @param traced whether the sender wants a trace, even if the block keeps none
 */
public record TransactionRequest(
    PackedTransaction transaction,
    TransactionType type,
    Set<PublicKey> keys,
    SignatureCheck signatures,
    boolean traced) {

  /** One that enters the block if it is valid. */
  public static TransactionRequest input(
      PackedTransaction transaction,
      Set<PublicKey> keys,
      SignatureCheck signatures,
      boolean traced) {
    return new TransactionRequest(transaction, TransactionType.INPUT, keys, signatures, traced);
  }

  /** One that is billed and then undone. It needs no signatures, but pays for any that it has. */
  public static TransactionRequest dryRun(PackedTransaction transaction, Set<PublicKey> keys) {
    return new TransactionRequest(
        transaction, TransactionType.DRY_RUN, keys, SignatureCheck.SKIPPED, true);
  }

  /** One that may only read state. */
  public static TransactionRequest readOnly(PackedTransaction transaction) {
    return new TransactionRequest(
        transaction, TransactionType.READ_ONLY, Set.of(), SignatureCheck.SKIPPED, true);
  }
}
