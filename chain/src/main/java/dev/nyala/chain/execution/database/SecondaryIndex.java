package dev.nyala.chain.execution.database;

import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;

/** Contracts' rows by one kind of secondary key: the rules of the {@code db_idx*} functions. */
public final class SecondaryIndex extends ContractIndex<SecondaryRow> {
  /** With these primary keys, a secondary key gives the first and last place among its equals. */
  private static final long FIRST = 0;

  private static final long LAST = -1;

  private final SecondaryKind kind;

  SecondaryIndex(WritableState state, RunningContract contract, SecondaryKind kind) {
    super(state, contract, Tables.bySecondary(kind));
    this.kind = kind;
  }

  public int store(Name scope, Name name, Name payer, long primaryKey, ContractBuffer secondary) {
    Bytes key = read(secondary);
    RowWrites.requireWritable(contract);
    RowWrites.requirePayer(payer);
    ContractTableRow table = growTable(scope, name, payer);
    return insertRow(
        table, new SecondaryRow(table.id(), primaryKey, payer, key), kind.billableSize());
  }

  public void update(int iterator, Name payer, ContractBuffer secondary) {
    Bytes key = read(secondary);
    SecondaryRow row = rowToChange(iterator);
    Name newPayer = rebill(iterator, row, kind.billableSize(), payer, kind.billableSize());
    iterators.update(iterator, new SecondaryRow(row.tableId(), row.primaryKey(), newPayer, key));
  }

  public void remove(int iterator) {
    removeRow(iterator, refundRow(iterator, rowToChange(iterator), kind.billableSize()));
  }

  @Override
  RamCause rowCause() {
    return RamCause.SECONDARY_ROW;
  }

  /** Its size is fixed, so only a new payer is billed. */
  @Override
  RamCause updateCause(boolean changesPayer) {
    return RamCause.SECONDARY_ROW_CHANGED_PAYER;
  }

  public Bytes secondaryKeyOf(int iterator) {
    return iterators.row(iterator).secondaryKey();
  }

  /** Of the rows with exactly this key, finds the one with the least primary key. */
  public int findSecondary(Name code, Name scope, Name name, ContractBuffer secondary) {
    Bytes key = read(secondary);
    ContractTableRow table = findTable(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : iterators.first(
            table,
            KeyRange.ALL
                .from(kind.orderedKey(table.id(), key, FIRST))
                .through(kind.orderedKey(table.id(), key, LAST)));
  }

  public int lowerBound(Name code, Name scope, Name name, ContractBuffer secondary) {
    Bytes key = read(secondary);
    ContractTableRow table = findTable(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : iterators.ceiling(table, kind.orderedKey(table.id(), key, FIRST));
  }

  public int upperBound(Name code, Name scope, Name name, ContractBuffer secondary) {
    Bytes key = read(secondary);
    ContractTableRow table = findTable(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : iterators.higher(table, kind.orderedKey(table.id(), key, LAST));
  }

  /** Refuses a buffer that is not exactly as long as this kind of key. */
  public void requireKeySize(ContractBuffer secondary) {
    if (secondary.length() != kind.size()) {
      throw ErrorCode.DB_API.because(
          "this secondary key has " + kind.size() + " bytes, not " + secondary.length());
    }
  }

  private Bytes read(ContractBuffer secondary) {
    requireKeySize(secondary);
    Bytes key = secondary.toBytes();
    if (isNaN(key)) {
      throw ErrorCode.TRANSACTION.because("NaN has no order, and cannot be a secondary key");
    }
    return key;
  }

  private boolean isNaN(Bytes key) {
    return switch (kind) {
      case UINT64, UINT128, UINT256 -> false;
      case FLOAT64 -> Double.isNaN(Double.longBitsToDouble(new ByteReader(key).readInt64()));
      case FLOAT128 -> {
        var in = new ByteReader(key);
        long low = in.readInt64();
        yield Float128.of(in.readInt64(), low).isNaN();
      }
    };
  }
}
