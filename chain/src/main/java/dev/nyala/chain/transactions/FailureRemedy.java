package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.TransactionResult;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** May remove the cause of a transaction's failure, before its sender hears of it. */
public interface FailureRemedy {
  FailureRemedy NONE = (first, _) -> CompletableFuture.completedFuture(first);

  /**
   * Gives the result to answer with. It is called on the chain's loop, and must not block.
   *
   * @param again tries the transaction once more
   */
  CompletableFuture<TransactionResult> after(
      TransactionResult first, Supplier<CompletableFuture<TransactionResult>> again);
}
