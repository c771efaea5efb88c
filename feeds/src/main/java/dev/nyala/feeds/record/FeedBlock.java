package dev.nyala.feeds.record;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.RecordedBlock;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One block of the logs, readable while its {@link RecordedBlock} is open. For one thread. */
public final class FeedBlock {
  /** Takes a block's records. */
  public interface Target {
    /**
     * Is called for every action and row, selected or not.
     *
     * @param record decodes it; null if it is not selected
     */
    void accept(@Nullable Supplier<FeedRecord> record) throws IOException;
  }

  private final BlockInfo info;
  private final LogEntry deltas;
  private final Supplier<BlockAbis> abisAtStart;
  private final List<RecordedTransaction> transactions;

  /** Reads the traces, if the block has any. It must have deltas. */
  public FeedBlock(RecordedBlock block, Supplier<BlockAbis> abisAtStart, ScratchMemory scratch)
      throws IOException {
    info =
        new BlockInfo(
            requireNonNull(block.id()),
            Optional.ofNullable(block.previous()),
            Optional.ofNullable(block.packed())
                .map(packed -> BlockHeader.read(new ByteReader(packed))),
            block.tip().irreversible().blockNum());
    deltas = requireNonNull(block.entries().get(LogKind.DELTAS));
    this.abisAtStart = abisAtStart;
    LogEntry traces = block.entries().get(LogKind.TRACES);
    transactions = traces == null ? List.of() : read(traces, new PayloadStore(scratch));
  }

  private static List<RecordedTransaction> read(LogEntry traces, PayloadStore payloads)
      throws IOException {
    try (InputStream in = traces.open()) {
      return RecordedTransaction.readAll(
          new ValueStream(in, 0), (action, _) -> action.holding(payloads::hold));
    }
  }

  public BlockInfo info() {
    return info;
  }

  public List<RecordedTransaction> transactions() {
    return transactions;
  }

  public BlockAbis abisAtStart() {
    return abisAtStart.get();
  }

  /**
   * Whether its deltas list every row, as where a log begins. Accounts come first, oldest first,
   * and nobody can sign for a change to the second.
   */
  public boolean isWholeState() throws IOException {
    try (DeltaReader in = openDeltas()) {
      if (!DeltaReader.ACCOUNT.equals(in.nextTable()) || in.nextRow() == null) {
        return false;
      }
      DeltaRow second = in.nextRow();
      return second != null && second.fields().readName().equals(SystemNames.NULL_ACCOUNT);
    }
  }

  public DeltaReader openDeltas() throws IOException {
    return new DeltaReader(deltas.open());
  }

  /**
   * Offers the actions and then the rows, always in the same order, and returns the record that
   * follows them.
   */
  public BlockRecord offer(Selection selection, Target target) throws IOException {
    BlockAbis abis = abisAtStart();
    long actionCount = offerActions(selection, abis, target);
    long rowCount = selection.tables().isEmpty() ? 0 : offerRows(selection, abis, target);
    return new BlockRecord(this, actionCount, rowCount);
  }

  private long offerActions(Selection selection, BlockAbis abis, Target target) throws IOException {
    long count = 0;
    for (RecordedTransaction transaction : transactions) {
      for (RecordedAction action : transaction.executedActions()) {
        boolean isSelected = selection.has(action);
        target.accept(isSelected ? () -> action(transaction.id(), action, abis) : null);
        abis.pass(action);
        count += isSelected ? 1 : 0;
      }
    }
    return count;
  }

  private long offerRows(Selection selection, BlockAbis abis, Target target) throws IOException {
    long count = 0;
    try (DeltaReader in = openDeltas()) {
      for (String table; (table = in.nextTable()) != null; ) {
        boolean isRows = table.equals(DeltaReader.CONTRACT_ROW);
        if (isRows || table.equals(DeltaReader.KEY_VALUE)) {
          for (DeltaRow delta; (delta = in.nextRow()) != null; ) {
            Supplier<FeedRecord> record =
                isRows ? row(delta, selection, abis) : keyValue(delta, selection, abis);
            target.accept(record);
            count += record == null ? 0 : 1;
          }
        }
      }
    }
    return count;
  }

  private ActionRecord action(Digest transactionId, RecordedAction action, BlockAbis abis) {
    Action act = action.act();
    return new ActionRecord(
        info,
        transactionId,
        action,
        abis.decode(act.account(), abi -> abi.actionType(act.name()), act.data()),
        action.returnValue().isEmpty()
            ? Value.undecoded(Bytes.EMPTY)
            : abis.decode(act.account(), abi -> abi.resultType(act.name()), action.returnValue()));
  }

  private @Nullable Supplier<FeedRecord> row(DeltaRow delta, Selection selection, BlockAbis abis) {
    ByteReader in = delta.fields();
    Name code = in.readName();
    Name scope = in.readName();
    Name table = in.readName();
    if (!selection.has(code, table)) {
      return null;
    }
    ContractRow row = ContractRow.read(0, in);
    return () ->
        new RowRecord(
            info,
            delta.present(),
            code,
            scope,
            table,
            row.primaryKey(),
            row.payer(),
            abis.decode(code, abi -> abi.tableType(table), row.value()));
  }

  private @Nullable Supplier<FeedRecord> keyValue(
      DeltaRow delta, Selection selection, BlockAbis abis) {
    KeyValueRow row = KeyValueRow.read(delta.fields());
    if (!selection.has(row.contract(), KeyValueTables.tableOf(row.key()).orElse(Name.EMPTY))) {
      return null;
    }
    return () -> {
      Optional<KeyValueTables.TableType> table = abis.tableOf(row);
      return new KeyValueRecord(
          info,
          delta.present(),
          row.contract(),
          row.key(),
          row.payer(),
          table.map(KeyValueTables.TableType::name),
          table
              .map(known -> abis.decode(row.contract(), _ -> known.type(), row.value()))
              .orElse(Value.undecoded(row.value())));
    };
  }
}
