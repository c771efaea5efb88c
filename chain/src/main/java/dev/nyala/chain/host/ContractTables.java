package dev.nyala.chain.host;

import dev.nyala.chain.execution.ActionContext;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An action's access to contracts' tables: its iterators, and the writes that all kinds of row
 * share, with their RAM.
 */
final class ContractTables {
  private static final int RECYCLED_BYTES_MIN = 1_024;

  private final ActionContext context;
  private final StateLayer state;
  private final IteratorCache<ContractRow> primary;
  private @Nullable Map<SecondaryKind, IteratorCache<SecondaryRow>> secondary;

  /** The array of a value that this action wrote and then replaced, which nobody else has seen. */
  private byte @Nullable [] spare;

  private ContractTables(ActionContext context) {
    this.context = context;
    state = context.state();
    primary = new IteratorCache<>(state, Tables.CONTRACT_ROWS);
  }

  static ContractTables of(ActionContext context) {
    if (context.iterators() instanceof ContractTables known) {
      return known;
    }
    var tables = new ContractTables(context);
    context.setIterators(tables);
    return tables;
  }

  ActionContext context() {
    return context;
  }

  IteratorCache<ContractRow> primary() {
    return primary;
  }

  IteratorCache<SecondaryRow> secondary(SecondaryKind kind) {
    if (secondary == null) {
      secondary = new EnumMap<>(SecondaryKind.class);
    }
    return secondary.computeIfAbsent(
        kind, _ -> new IteratorCache<>(state, Tables.bySecondary(kind)));
  }

  @Nullable ContractTableRow find(Name code, Name scope, Name table) {
    return state.get(Tables.CONTRACT_TABLES, ContractTableRow.key(code, scope, table));
  }

  /**
   * The receiver's table, created at the payer's expense if need be, with room for one more row.
   */
  ContractTableRow grow(Name scope, Name name, Name payer) {
    RowWrites.requireWritable(context);
    ContractTableRow table = find(context.receiver(), scope, name);
    if (table == null) {
      context.billTableRam(payer, BillableSize.CONTRACT_TABLE);
      table =
          new ContractTableRow(
              state.nextId(Tables.CONTRACT_TABLES), context.receiver(), scope, name, payer, 1);
      state.insert(Tables.CONTRACT_TABLES, table);
    } else {
      state.update(Tables.CONTRACT_TABLES, table.withCount(table.count() + 1));
    }
    return table;
  }

  /**
   * Notes that a row is about to be replaced or removed. If its value can be used again, rewriting
   * a large row costs a copy within the processor's cache, as in nodeos, instead of fresh heap.
   */
  void recycle(ContractRow row) {
    Bytes value = row.value();
    if (value.size() >= RECYCLED_BYTES_MIN
        && value.isArray()
        && state.isFresh(Tables.CONTRACT_ROWS, Tables.CONTRACT_ROWS.keyOf(row))) {
      spare = value.unsafeArray();
    }
  }

  /** Copies a new value out of the contract's memory. */
  Bytes valueOf(MemorySpan value) {
    byte[] array = spare;
    if (array == null || array.length != value.length()) {
      return value.toBytes();
    }
    spare = null;
    value.memory().read(value.address(), array, array.length);
    return Bytes.wrap(array);
  }

  <R extends TableEntry> int insert(
      IteratorCache<R> cursors, ContractTableRow table, R row, long size) {
    RowWrites.requirePayer(row.payer());
    if (state.get(cursors.table(), cursors.table().keyOf(row)) != null) {
      throw ErrorCode.STD.because(
          "table "
              + table.table()
              + " has primary key "
              + Long.toUnsignedString(row.primaryKey())
              + " already");
    }
    state.insert(cursors.table(), row);
    context.billTableRam(row.payer(), size);
    return cursors.at(table, row);
  }

  /** The row behind an iterator, which the receiver must be allowed to change. */
  <R extends TableEntry> R ownRow(IteratorCache<R> cursors, int iterator) {
    RowWrites.requireWritable(context);
    R row = cursors.row(iterator);
    Name owner = cursors.ownerOf(iterator);
    if (!owner.equals(context.receiver())) {
      throw ErrorCode.TABLE_ACCESS_VIOLATION.because(
          context.receiver() + " may not change a table of " + owner);
    }
    return row;
  }

  /**
   * Bills a change of a row, and returns who pays for it from now on. An empty name keeps the
   * payer.
   */
  Name rebill(TableEntry row, long oldSize, Name payer, long newSize) {
    Name newPayer = payer.isEmpty() ? row.payer() : payer;
    RowWrites.rebill(context, row.payer(), oldSize, newPayer, newSize);
    return newPayer;
  }

  /** Removes one of the receiver's {@link #ownRow own rows}, and its table with the last. */
  void remove(IteratorCache<?> cursors, int iterator, Name payer, long size) {
    context.billTableRam(payer, -size);
    ContractTableRow table = state.require(Tables.CONTRACT_TABLES, cursors.tableKeyOf(iterator));
    cursors.remove(iterator);
    if (table.count() > 1) {
      state.update(Tables.CONTRACT_TABLES, table.withCount(table.count() - 1));
    } else {
      context.billTableRam(table.payer(), -BillableSize.CONTRACT_TABLE);
      state.remove(Tables.CONTRACT_TABLES, table);
    }
  }
}
