package dev.nyala.statehistory.actions;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive kept actions of one block, which are stored as one entry under the first's sequence
 * number. The value is the block's number and then the actions. Each has its transaction's id only
 * if the one before it in the page is another's.
 */
final class ActionPage {
  /** Four fill one of LMDB's pages. A larger action has an entry to itself. */
  static final int MAX_BYTES = 1_000;

  private final CheckpointStore.Batch changes;
  private final ByteWriter page = new ByteWriter(2 * MAX_BYTES);
  private final ByteWriter next = new ByteWriter();
  private long first;
  private @Nullable KeptAction last;

  /** Begins to write one block's pages. */
  ActionPage(CheckpointStore.Batch changes) {
    this.changes = changes;
  }

  static List<KeptAction> read(CheckpointStore.Entry stored) {
    var actions = new ArrayList<KeptAction>();
    var in = new ByteReader(stored.value());
    long blockNum = in.readUint32();
    long sequence = stored.key().word(0);
    Digest trxId = Digest.ZERO;
    while (in.hasRemaining()) {
      sequence += in.readVarUint32();
      Optional<KeptAction.KeptBill> bill = Optional.empty();
      if (in.readBool()) {
        trxId = in.readDigest();
        bill = in.readOptional(KeptAction.KeptBill::read);
      }
      actions.add(
          new KeptAction(
              sequence,
              blockNum,
              trxId,
              bill,
              (int) in.readVarUint32(),
              in.readVarUint32(),
              in.readLargeBytes(),
              Piece.read(in)));
    }
    return actions;
  }

  void add(KeptAction action) {
    write(next.reset(), action);
    if (last != null && page.size() + next.size() > MAX_BYTES) {
      flush();
      write(next.reset(), action);
    }
    if (last == null) {
      first = action.sequence();
      page.writeUint32(action.blockNum());
    }
    page.writeRaw(next.unsafeArray(), 0, next.size());
    last = action;
  }

  private void write(ByteWriter out, KeptAction action) {
    boolean namesTransaction = last == null || !last.isOfTransactionOf(action);
    out.writeVarUint32(last == null ? 0 : action.sequence() - last.sequence());
    out.writeBool(namesTransaction);
    if (namesTransaction) {
      out.writeDigest(action.trxId()).writeOptional(action.bill());
    }
    out.writeVarUint32(action.ancestorOrdinal()).writeVarUint32(action.elapsed());
    out.writeLargeBytes(action.console()).write(action.trace());
  }

  /** Stores the page, which must have an action, and begins another. */
  void flush() {
    changes.put(ActionTables.PAGES, Key.of(first), page.toArray());
    page.reset();
    last = null;
  }
}
