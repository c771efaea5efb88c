package dev.nyala.chain.transactions;

import dev.nyala.chain.block.BlockBuilder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Whoever decides which block is being built. Every method is called on the chain's loop. */
public interface BlockSource {
  /**
   * A block that takes transactions.
   *
   * @param deadline when the loop is needed for something else
   */
  record Open(BlockBuilder builder, Instant deadline) {
    public boolean isProducing() {
      return builder.isProducing();
    }
  }

  /**
   * The block for the next transactions, started now if need be; null if they have to wait for
   * {@link TransactionPool#wake}.
   */
  @Nullable Open blockForTransactions();

  /** Some transactions have been tried, and are about to be answered. */
  void afterTransactions(boolean blockIsFull);
}
