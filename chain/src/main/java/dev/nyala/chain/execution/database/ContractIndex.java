package dev.nyala.chain.execution.database;

import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the primary and the secondary indices have in common: moving iterators, and adding and
 * removing rows together with their table and their RAM.
 *
 * <p>An iterator from 0 up is a row, -1 is none, and one from -2 down is the end of a table.
 */
public abstract sealed class ContractIndex<R extends TableEntry>
    permits PrimaryIndex, SecondaryIndex {
  final WritableState state;
  final RunningContract contract;
  final IteratorCache<R> iterators;
  final OperationLog operations;

  ContractIndex(WritableState state, RunningContract contract, Index<R> order) {
    this.state = state;
    this.contract = contract;
    this.iterators = new IteratorCache<>(state, order);
    this.operations = contract.operations();
  }

  /** What the RAM of a row that comes or goes is for. */
  abstract RamCause rowCause();

  /** What the RAM of a row that is updated is for. */
  abstract RamCause updateCause(boolean changesPayer);

  public final int findPrimary(Name code, Name scope, Name table, long primaryKey) {
    return iterators.find(findTable(code, scope, table), primaryKey);
  }

  public final int end(Name code, Name scope, Name table) {
    return iterators.end(findTable(code, scope, table));
  }

  public final int next(int iterator) {
    return iterators.next(iterator);
  }

  public final int previous(int iterator) {
    return iterators.previous(iterator);
  }

  /** The primary key of a row whose iterator this index has just returned. */
  public final long primaryKeyOf(int iterator) {
    return iterators.primaryKeyOf(iterator);
  }

  final @Nullable ContractTableRow findTable(Name code, Name scope, Name table) {
    return state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(code, scope, table));
  }

  /** Counts one more row in the receiver's table. A new table is charged to the row's payer. */
  final ContractTableRow growTable(Name scope, Name name, Name payer) {
    ContractTableRow table = findTable(contract.receiver(), scope, name);
    if (table == null) {
      contract.billTableRam(payer, BillableSize.CONTRACT_TABLE);
      table =
          new ContractTableRow(
              state.nextId(Tables.CONTRACT_TABLES), contract.receiver(), scope, name, payer, 1);
      state.insert(Tables.CONTRACT_TABLES, table);
      reportTable(table, BillableSize.CONTRACT_TABLE);
    } else {
      state.count(Tables.CONTRACT_TABLES, table, row -> row.withCount(row.count() + 1));
    }
    return table;
  }

  /** Adds a row that {@link #growTable} has counted, and returns its iterator. */
  final int insertRow(ContractTableRow table, R row, long billableSize) {
    if (state.get(iterators.table(), iterators.table().keyOf(row)) != null) {
      throw ErrorCode.STD.because(
          "table %s has primary key %s already"
              .formatted(table.table(), Long.toUnsignedString(row.primaryKey())));
    }
    state.insert(iterators.table(), row);
    contract.billTableRam(row.payer(), billableSize);
    reportRam(rowCause(), table, row, row.payer(), billableSize);
    return iterators.at(table, row);
  }

  /** Returns an iterator's row, and refuses it unless the running contract may change it. */
  final R rowToChange(int iterator) {
    RowWrites.requireWritable(contract);
    R row = iterators.row(iterator);
    Name owner = iterators.ownerOf(iterator);
    if (!owner.equals(contract.receiver())) {
      throw ErrorCode.TABLE_ACCESS_VIOLATION.because(
          contract.receiver() + " may not change a table of " + owner);
    }
    return row;
  }

  /** Bills the update of a row and returns its new payer. An empty name keeps the old one. */
  final Name rebill(int iterator, R row, long oldSize, Name payer, long newSize) {
    Name newPayer = payer.isEmpty() ? row.payer() : payer;
    ObjLongConsumer<Name> bill =
        (account, delta) -> {
          contract.billTableRam(account, delta);
          if (operations.isOn()) {
            RamCause cause = updateCause(!newPayer.equals(row.payer()));
            reportRam(cause, tableOf(iterator), row, account, delta);
          }
        };
    RowWrites.rebill(bill, row.payer(), oldSize, newPayer, newSize);
    return newPayer;
  }

  final ContractTableRow tableOf(int iterator) {
    return state.require(Tables.CONTRACT_TABLES, iterators.tableKeyOf(iterator));
  }

  /** Refunds a row that {@link #rowToChange} returned, and returns its table. */
  final ContractTableRow refundRow(int iterator, R row, long billableSize) {
    contract.billTableRam(row.payer(), -billableSize);
    ContractTableRow table = tableOf(iterator);
    reportRam(rowCause(), table, row, row.payer(), -billableSize);
    return table;
  }

  /** Removes a row that has been refunded. A table goes with its last row. */
  final void removeRow(int iterator, ContractTableRow table) {
    Key tableKey = iterators.tableKeyOf(iterator);
    boolean hasOthers = table.count() > 1;
    state.assume(now -> (now.require(Tables.CONTRACT_TABLES, tableKey).count() > 1) == hasOthers);
    iterators.remove(iterator);
    if (hasOthers) {
      state.count(Tables.CONTRACT_TABLES, table, each -> each.withCount(each.count() - 1));
    } else {
      contract.billTableRam(table.payer(), -BillableSize.CONTRACT_TABLE);
      state.remove(Tables.CONTRACT_TABLES, table);
      reportTable(table, -BillableSize.CONTRACT_TABLE);
    }
  }

  private void reportRam(RamCause cause, ContractTableRow table, R row, Name payer, long delta) {
    if (operations.isOn()) {
      operations.ramChanged(cause, new RamSubject.Row(table, row.primaryKey()), payer, delta);
    }
  }

  private void reportTable(ContractTableRow table, long delta) {
    if (operations.isOn()) {
      operations.ramChanged(RamCause.TABLE, new RamSubject.Table(table), table.payer(), delta);
      operations.add(
          delta > 0 ? new Operation.TableInserted(table) : new Operation.TableRemoved(table));
    }
  }
}
