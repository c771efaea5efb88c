package dev.nyala.statehistory.format;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is read back of a {@code transaction_trace}. For a deferred transaction that failed, the id,
 * status and envelope are its own, as in the block, and the actions are its error handler's.
 *
 * @param actions in the order in which they were scheduled
 */
public record RecordedTransaction(
    Digest id, ReceiptHeader receipt, List<RecordedAction> actions, Optional<Envelope> envelope) {

  /** A transaction whose lists are left empty, and its signatures. */
  public record Envelope(Transaction header, List<Signature> signatures) {
    /** Reads the fields that come before a transaction's lists. */
    public static Transaction readHeader(ByteReader in) {
      return new Transaction(
          in.readTimePointSec(),
          in.readUint16(),
          in.readUint32(),
          in.readVarUint32(),
          in.readUint8(),
          in.readVarUint32(),
          List.of(),
          List.of(),
          List.of());
    }

    private static Envelope read(ByteReader in) {
      in.readVariantIndex(1);
      Transaction header = readHeader(in);
      var _ = in.readList(Extension::read);
      var envelope = new Envelope(header, in.readList(Signature::read));
      var _ = in.readList(ByteReader::readBytes); // context-free data
      return envelope;
    }
  }

  /** Decides what is kept of each action as it is read, for all may not fit the heap. */
  public interface Keeper {
    /**
     * Returns the action, or one like it, or null to leave it out.
     *
     * @param start the stream's position before the action; it is now just after it
     */
    @Nullable RecordedAction keep(RecordedAction action, long start);
  }

  /** Reads a block's traces. */
  public static List<RecordedTransaction> readAll(ValueStream in, Keeper keeper)
      throws IOException {
    var transactions = new ArrayList<RecordedTransaction>();
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      transactions.add(read(in, keeper));
    }
    return transactions;
  }

  public static RecordedTransaction read(ValueStream in, Keeper keeper) throws IOException {
    var _ = in.read(bytes -> bytes.readVariantIndex(1));
    Digest id = in.read(ByteReader::readDigest);
    ReceiptHeader receipt = in.read(ReceiptHeader::read);
    in.skip(2 * Long.BYTES + 1); // elapsed, net_usage, scheduled
    var actions = new ArrayList<RecordedAction>();
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      long start = in.position();
      RecordedAction kept = keeper.keep(in.read(RecordedAction::read), start);
      if (kept != null) {
        actions.add(kept);
      }
    }
    boolean hasFailed =
        in.read(
            bytes -> {
              var _ = bytes.readOptional(AccountDelta::read);
              RecordedAction.skipFailure(bytes);
              return bytes.readBool();
            });
    RecordedTransaction failed = hasFailed ? read(in, (_, _) -> null) : null;
    Optional<Envelope> envelope = in.read(bytes -> bytes.readOptional(Envelope::read));
    if (failed == null) {
      return new RecordedTransaction(id, receipt, actions, envelope);
    }
    var inBlock =
        new ReceiptHeader(failed.receipt().status(), receipt.cpuUsageUs(), receipt.netUsageWords());
    return new RecordedTransaction(failed.id(), inBlock, actions, failed.envelope());
  }

  /** Whether a transaction of this status left its actions' effects on the chain. */
  public static boolean tookEffect(TransactionStatus status) {
    return status == TransactionStatus.EXECUTED || status == TransactionStatus.SOFT_FAIL;
  }

  /** As {@link #executedActions}, for a transaction that has just been applied. */
  public static List<ActionTrace> executedIn(TransactionTrace trace) {
    if (trace.receipt().filter(receipt -> tookEffect(receipt.status())).isEmpty()) {
      return List.of();
    }
    var executed = new ArrayList<>(trace.actionTraces());
    executed.removeIf(action -> action.receipt().isEmpty());
    executed.sort((one, other) -> Long.compare(one.globalSequence(), other.globalSequence()));
    return executed;
  }

  /** The actions that took effect, in the order in which they ran. */
  public List<RecordedAction> executedActions() {
    if (!tookEffect(receipt.status())) {
      return List.of();
    }
    return actions.stream()
        .filter(action -> action.receipt().isPresent())
        .sorted(Comparator.comparingLong(RecordedAction::globalSequence))
        .toList();
  }
}
