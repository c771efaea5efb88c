package dev.nyala.p2p;

import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;

/**
 * Estimates the heap that a decoded message holds. Its packed size is no guide: a list of tiny
 * elements grows fifteenfold.
 */
final class HeapWeight {
  /** What each kind of thing that peers send may weigh, for all peers together. */
  static final long BUDGET = HeapBudget.PEER_MESSAGES.bytes();

  /** Bytes are held in the block, in their transaction and in their action. */
  private static final int COPIES = 3;

  private static final int PER_TRANSACTION = 320;
  private static final int PER_ELEMENT = 96;

  /** A {@link PackedTransaction} does not keep content that has grown by more. */
  private static final int MAX_GROWTH = 24;

  private HeapWeight() {}

  static long of(SignedBlock block) {
    long extensions =
        (long) block.header().headerExtensions().size() + block.blockExtensions().size();
    long weight = (long) COPIES * block.packedSize() + PER_ELEMENT * extensions;
    for (TransactionReceipt receipt : block.transactions()) {
      weight +=
          receipt instanceof TransactionReceipt.Packed packed
              ? PER_TRANSACTION + ofContent(packed.trx())
              : PER_ELEMENT;
    }
    return weight;
  }

  static long of(PackedTransaction packed) {
    return (long) COPIES * packed.packedSize() + PER_TRANSACTION + ofContent(packed);
  }

  private static long ofContent(PackedTransaction packed) {
    long most =
        MAX_GROWTH * ((long) packed.packedTrx().size() + packed.packedContextFreeData().size());
    if (packed.compression() != Compression.NONE) {
      return most; // Counting might expand it again.
    }
    Transaction transaction = packed.transaction();
    long elements =
        elementsOf(transaction.actions())
            + elementsOf(transaction.contextFreeActions())
            + transaction.transactionExtensions().size()
            + packed.contextFreeData().size();
    return Math.min(most, PER_ELEMENT * elements);
  }

  private static long elementsOf(List<Action> actions) {
    long elements = actions.size();
    for (Action action : actions) {
      elements += action.authorization().size();
    }
    return elements;
  }
}
