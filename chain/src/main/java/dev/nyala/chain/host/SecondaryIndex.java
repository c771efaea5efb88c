package dev.nyala.chain.host;

import dev.nyala.chain.execution.ActionContext;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;

/** The ten operations on secondary rows, for any kind of key. */
record SecondaryIndex(
    ContractTables tables, SecondaryKind kind, IteratorCache<SecondaryRow> cursors) {
  static SecondaryIndex of(ActionContext context, SecondaryKind kind) {
    ContractTables tables = ContractTables.of(context);
    return new SecondaryIndex(tables, kind, tables.secondary(kind));
  }

  int store(Name scope, Name name, Name payer, long primaryKey, MemorySpan secondary) {
    Bytes key = read(secondary);
    RowWrites.requireWritable(tables.context());
    RowWrites.requirePayer(payer);
    ContractTableRow table = tables.grow(scope, name, payer);
    return tables.insert(
        cursors, table, new SecondaryRow(table.id(), primaryKey, payer, key), kind.billableSize());
  }

  void update(int iterator, Name payer, MemorySpan secondary) {
    Bytes key = read(secondary);
    SecondaryRow row = tables.ownRow(cursors, iterator);
    Name newPayer = tables.rebill(row, kind.billableSize(), payer, kind.billableSize());
    cursors.update(iterator, new SecondaryRow(row.tableId(), row.primaryKey(), newPayer, key));
  }

  void remove(int iterator) {
    tables.remove(cursors, iterator, tables.ownRow(cursors, iterator).payer(), kind.billableSize());
  }

  int findSecondary(Name code, Name scope, Name name, MemorySpan secondary, MemorySpan primary) {
    Bytes key = read(secondary);
    ContractTableRow table = tables.find(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : cursors.reveal(
            cursors.first(
                table,
                KeyRange.ALL
                    .from(kind.orderedKey(table.id(), key, 0))
                    .through(kind.orderedKey(table.id(), key, -1))),
            primary);
  }

  int findPrimary(Name code, Name scope, Name name, MemorySpan secondary, long primaryKey) {
    requireSize(secondary);
    int iterator = cursors.find(tables.find(code, scope, name), primaryKey);
    if (iterator >= 0) {
      secondary.putPrefix(cursors.row(iterator).secondaryKey().unsafeArray());
    }
    return iterator;
  }

  int lowerBound(Name code, Name scope, Name name, MemorySpan secondary, MemorySpan primary) {
    Bytes key = read(secondary);
    ContractTableRow table = tables.find(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : revealBoth(
            cursors.ceiling(table, kind.orderedKey(table.id(), key, 0)), secondary, primary);
  }

  int upperBound(Name code, Name scope, Name name, MemorySpan secondary, MemorySpan primary) {
    Bytes key = read(secondary);
    ContractTableRow table = tables.find(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : revealBoth(
            cursors.higher(table, kind.orderedKey(table.id(), key, -1)), secondary, primary);
  }

  int end(Name code, Name scope, Name name) {
    return cursors.end(tables.find(code, scope, name));
  }

  private int revealBoth(int iterator, MemorySpan secondary, MemorySpan primary) {
    if (iterator >= 0) {
      SecondaryRow row = cursors.row(iterator);
      primary.put(row.primaryKey());
      secondary.putPrefix(row.secondaryKey().unsafeArray());
      if (primary.isWrittenLate()) {
        primary.put(row.primaryKey());
      }
    }
    return iterator;
  }

  private Bytes read(MemorySpan secondary) {
    requireSize(secondary);
    boolean isNaN =
        switch (kind) {
          case UINT64, UINT128, UINT256 -> false;
          case FLOAT64 -> Double.isNaN(Double.longBitsToDouble(secondary.reader().readInt64()));
          case FLOAT128 -> new Float128(secondary.getInt128()).isNaN();
        };
    if (isNaN) {
      throw ErrorCode.TRANSACTION.because("NaN has no order, and cannot be a secondary key");
    }
    return secondary.toBytes();
  }

  private void requireSize(MemorySpan secondary) {
    if (secondary.length() != kind.size()) {
      throw ErrorCode.DB_API.because(
          "this secondary key has " + kind.size() + " bytes, not " + secondary.length());
    }
  }
}
