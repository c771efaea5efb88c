package dev.nyala.chain.execution.database;

import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Contracts' rows by primary key: the rules of the {@code db_*_i64} host functions. */
public final class PrimaryIndex extends ContractIndex<ContractRow> {
  private static final int RECYCLED_BYTES_MIN = 1_024;

  /** A value leaves at most one part in so many of its array unused. */
  private static final int SLACK_DIVISOR = 8;

  /** The array of a value that was written and then replaced before anything else kept it. */
  private byte @Nullable [] spare;

  PrimaryIndex(WritableState state, RunningContract contract) {
    super(state, contract, Tables.CONTRACT_ROWS);
  }

  public int store(Name scope, Name name, Name payer, long primaryKey, ContractBuffer value) {
    RowWrites.requireWritable(contract);
    // Unlike a secondary index, this checks the payer after the table is billed, as nodeos does.
    ContractTableRow table = growTable(scope, name, payer);
    RowWrites.requirePayer(payer);
    var row = new ContractRow(table.id(), primaryKey, payer, copyOf(value));
    int iterator = insertRow(table, row, row.billableSize());
    operations.rowChanged(table, null, row);
    return iterator;
  }

  public void update(int iterator, Name payer, ContractBuffer value) {
    ContractRow row = rowToChange(iterator);
    Name newPayer =
        rebill(
            iterator, row, row.billableSize(), payer, BillableSize.CONTRACT_ROW + value.length());
    if (operations.isOn()) { // Now, since the new value may take over the old one's array.
      var after = new ContractRow(row.tableId(), row.primaryKey(), newPayer, value.toBytes());
      operations.rowChanged(tableOf(iterator), row, after);
    }
    recycle(row);
    iterators.update(
        iterator, new ContractRow(row.tableId(), row.primaryKey(), newPayer, copyOf(value)));
  }

  public void remove(int iterator) {
    ContractRow row = rowToChange(iterator);
    ContractTableRow table = refundRow(iterator, row, row.billableSize());
    operations.rowChanged(table, row, null);
    recycle(row);
    removeRow(iterator, table);
  }

  @Override
  RamCause rowCause() {
    return RamCause.ROW;
  }

  @Override
  RamCause updateCause(boolean changesPayer) {
    return changesPayer ? RamCause.ROW_CHANGED_PAYER : RamCause.ROW_RESIZED;
  }

  /** The row's value, which is valid only until the next write. */
  public Bytes valueOf(int iterator) {
    return iterators.row(iterator).value();
  }

  public int lowerBound(Name code, Name scope, Name name, long primaryKey) {
    ContractTableRow table = findTable(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : iterators.ceiling(table, ContractRow.key(table.id(), primaryKey));
  }

  public int upperBound(Name code, Name scope, Name name, long primaryKey) {
    ContractTableRow table = findTable(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : iterators.higher(table, ContractRow.key(table.id(), primaryKey));
  }

  /**
   * Keeps the array of a row that is about to be replaced or removed, if nothing else needs it.
   * Rewriting a large row then costs a copy within the processor's cache, as it does in nodeos.
   */
  private void recycle(ContractRow row) {
    Bytes value = row.value();
    if (value.size() >= RECYCLED_BYTES_MIN
        && state.isFresh(Tables.CONTRACT_ROWS, Tables.CONTRACT_ROWS.keyOf(row))) {
      spare = (byte[]) value.segment().heapBase().orElse(null);
    }
  }

  private Bytes copyOf(ContractBuffer value) {
    byte[] array = spare;
    int length = value.length();
    if (array == null || Math.abs(array.length - length) > length / SLACK_DIVISOR) {
      return value.toBytes();
    }
    spare = null;
    if (array.length < length) {
      // A row that has grown a little will grow again.
      array = new byte[length + length / SLACK_DIVISOR];
    }
    value.copyTo(array);
    return array.length == length
        ? Bytes.wrap(array)
        : Bytes.wrap(MemorySegment.ofArray(array).asSlice(0, length));
  }
}
