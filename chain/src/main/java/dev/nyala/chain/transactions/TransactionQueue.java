package dev.nyala.chain.transactions;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The waiting transactions, by kind and then in the order in which they came. */
final class TransactionQueue {
  private final long maxBytes;
  private final Map<QueuedTransaction.Kind, SequencedMap<Digest, QueuedTransaction>> byKind =
      new EnumMap<>(QueuedTransaction.Kind.class);
  private long bytes;

  TransactionQueue(long maxBytes) {
    this.maxBytes = maxBytes;
    for (QueuedTransaction.Kind kind : QueuedTransaction.Kind.values()) {
      byKind.put(kind, new LinkedHashMap<>());
    }
  }

  int size() {
    return byKind.values().stream().mapToInt(Map::size).sum();
  }

  /** Refuses the transaction, to its sender, if it is here already or there is no room. */
  void add(QueuedTransaction transaction) {
    long size = QueuedTransaction.sizeOf(transaction.packed);
    for (Map<Digest, QueuedTransaction> line : byKind.values()) {
      if (line.containsKey(transaction.id())) {
        refuseAsDuplicate(transaction);
        return;
      }
    }
    if (bytes + size > maxBytes) {
      transaction.refuse(
          ErrorCode.TX_RESOURCE_EXHAUSTION.because(
              "incoming-transaction-queue-size-mb is used up; send it again later"));
      return;
    }
    bytes += size;
    lineOf(transaction.kind).put(transaction.id(), transaction);
  }

  /** Puts a transaction that was taken back where it stood. */
  void putBack(QueuedTransaction transaction) {
    QueuedTransaction twin = remove(transaction.id());
    if (twin != null) {
      refuseAsDuplicate(twin);
    }
    bytes += QueuedTransaction.sizeOf(transaction.packed);
    lineOf(transaction.kind).putFirst(transaction.id(), transaction);
  }

  private static void refuseAsDuplicate(QueuedTransaction transaction) {
    transaction.refuse(
        ErrorCode.TX_DUPLICATE.because(
            "transaction " + transaction.id() + " is waiting for a block already"));
  }

  boolean isEmpty() {
    return !has(/* onlyIncoming= */ false);
  }

  boolean has(boolean onlyIncoming) {
    return firstLine(onlyIncoming) != null;
  }

  @Nullable QueuedTransaction poll(boolean onlyIncoming) {
    SequencedMap<Digest, QueuedTransaction> line = firstLine(onlyIncoming);
    return line == null ? null : remove(line.firstEntry().getKey());
  }

  @CanIgnoreReturnValue
  @Nullable QueuedTransaction remove(Digest id) {
    for (Map<Digest, QueuedTransaction> line : byKind.values()) {
      QueuedTransaction found = line.remove(id);
      if (found != null) {
        bytes -= QueuedTransaction.sizeOf(found.packed);
        return found;
      }
    }
    return null;
  }

  Stream<QueuedTransaction> all() {
    return byKind.values().stream().flatMap(line -> line.values().stream());
  }

  private @Nullable SequencedMap<Digest, QueuedTransaction> firstLine(boolean onlyIncoming) {
    for (var line : byKind.entrySet()) {

      if (!line.getValue().isEmpty() && (line.getKey().isIncoming() || !onlyIncoming)) {
        return line.getValue();
      }
    }
    return null;
  }

  private SequencedMap<Digest, QueuedTransaction> lineOf(QueuedTransaction.Kind kind) {
    return requireNonNull(byKind.get(kind));
  }
}
