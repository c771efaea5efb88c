package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A transaction that waits for a block. */
public final class QueuedTransaction {
  /** Why it waits, in the order in which the kinds are served. */
  public enum Kind {
    FORKED,
    ABORTED,
    INCOMING_API,
    INCOMING_P2P;

    public boolean isIncoming() {
      return this == INCOMING_API || this == INCOMING_P2P;
    }
  }

  private static final int OVERHEAD_BYTES = 512;

  final PackedTransaction packed;
  final Set<PublicKey> keys;
  final boolean fromApi;
  final long recoveryMicros;
  Kind kind;
  long billedMicros;
  boolean isOverdue;

  /** Whether subjective billing leaves it out. */
  boolean isUnbilled;

  /** Spent on it in blocks that came due before it ended. */
  long lostMicros;

  /** Null once its sender has been answered. */
  @Nullable CompletableFuture<TransactionResult> answer;

  QueuedTransaction(PackedTransaction packed, Set<PublicKey> keys, Kind kind, long recoveryMicros) {
    this.packed = packed;
    this.keys = keys;
    this.kind = kind;
    this.recoveryMicros = recoveryMicros;
    fromApi = kind == Kind.INCOMING_API;
  }

  /** What the producer API shows of it. */
  public record Listing(PackedTransaction packed, Kind kind, long billedMicros) {
    public long size() {
      return sizeOf(packed);
    }
  }

  /** The heap that it holds: the packed bytes and the decoded ones. */
  static long sizeOf(PackedTransaction packed) {
    return packed.packedSize() + packed.canonicalTrx().size() * 2L + OVERHEAD_BYTES;
  }

  Digest id() {
    return packed.id();
  }

  void refuse(ChainException error) {
    if (answer != null) {
      answer.completeExceptionally(error);
    }
    answer = null;
  }
}
