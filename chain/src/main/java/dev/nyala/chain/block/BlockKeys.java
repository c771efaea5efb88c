package dev.nyala.chain.block;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The keys that signed a block's transactions. Any number of threads share the recovery, and the
 * one that needs a result works instead of waiting.
 */
public final class BlockKeys {
  private sealed interface Recovery {}

  private record Keys(Set<PublicKey> keys) implements Recovery {}

  private record Failure(ChainException error) implements Recovery {}

  private static final Keys NONE = new Keys(Set.of());

  private final List<TransactionReceipt> receipts;
  private final Digest chainId;
  private final AtomicReferenceArray<@Nullable Recovery> results;
  private final AtomicInteger nextUnclaimed = new AtomicInteger();

  public BlockKeys(SignedBlock block, Digest chainId) {
    receipts = block.transactions();
    this.chainId = chainId;
    results = new AtomicReferenceArray<>(receipts.size());
  }

  public int size() {
    return receipts.size();
  }

  /** Recovers the keys that no other thread has started on. */
  public void recoverAll() {
    while (recoverNext()) {}
  }

  /** The signers of the receipt at this position, or the error in its signatures. */
  Set<PublicKey> of(int position) {
    Recovery result = results.get(position);
    while (result == null) {
      // With nothing left to claim, doing another thread's one recovery again beats waiting for it.
      result = recoverNext() ? results.get(position) : recover(position);
    }
    return switch (result) {
      case Keys(var keys) -> keys;
      case Failure(var error) -> throw error;
    };
  }

  private boolean recoverNext() {
    int position = nextUnclaimed.getAndIncrement();
    if (position >= receipts.size()) {
      return false;
    }
    results.set(position, recover(position));
    return true;
  }

  private Recovery recover(int position) {
    try {
      return receipts.get(position) instanceof TransactionReceipt.Packed packed
          ? new Keys(packed.trx().recoverKeys(chainId))
          : NONE;
    } catch (ChainException error) {
      return new Failure(error);
    }
  }
}
