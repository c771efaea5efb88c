package dev.nyala.chain.setup;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.database.ContractBuffer;
import dev.nyala.chain.execution.database.ContractDatabase;
import dev.nyala.chain.execution.database.PrimaryIndex;
import dev.nyala.chain.execution.database.RunningContract;
import dev.nyala.chain.execution.database.SecondaryIndex;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes a contract's rows in its place, by the rules that its own writes follow. */
final class RowEdits implements RunningContract {
  private final ActionContext context;
  private final Name code;
  private final ContractDatabase database;

  /** One of a table's secondary indices that holds entries. */
  private record Index(int number, SecondaryKind kind) {}

  RowEdits(ActionContext context, Name code) {
    this.context = context;
    this.code = code;
    database = new ContractDatabase(context.state(), this);
  }

  Optional<Bytes> valueAt(Edit.Place place) {
    return rowAt(place).map(ContractRow::value);
  }

  void set(Edit.SetRow edit) {
    Edit.Place place = edit.place();
    Optional<ContractRow> old = rowAt(place);
    Name payer = edit.payer().isEmpty() ? old.map(ContractRow::payer).orElse(code) : edit.payer();
    for (Name account : List.of(code, payer)) {
      if (!context.isAccount(account)) {
        throw ErrorCode.ACTION_VALIDATE.because("there is no account '" + account + "'");
      }
    }
    if (old.isEmpty() || edit.secondaryKeys().isPresent()) {
      requireKeyForEachIndex(place, edit.secondaryKeys().orElse(List.of()));
    }
    PrimaryIndex rows = database.primary();
    var value = new Buffer(edit.value());
    if (old.isEmpty()) {
      var _ = rows.store(place.scope(), place.table(), payer, place.primaryKey(), value);
    } else {
      rows.update(iteratorAt(place), payer, value);
    }
    List<Edit.SecondaryKey> keys = edit.secondaryKeys().orElse(List.of());
    for (int number = 0; number < keys.size(); number++) {
      setKey(place, number, keys.get(number), payer);
    }
  }

  void delete(Edit.Place place) {
    if (rowAt(place).isEmpty()) {
      throw ErrorCode.ACTION_VALIDATE.because(
          "%s has no row with the key %s in its table %s, scope %s"
              .formatted(
                  code, Long.toUnsignedString(place.primaryKey()), place.table(), place.scope()));
    }
    for (Index index : indicesOf(place)) {
      int entry = entryOf(place, index);
      if (entry >= 0) {
        database.secondary(index.kind()).remove(entry);
      }
    }
    database.primary().remove(iteratorAt(place));
  }

  private void setKey(Edit.Place place, int number, Edit.SecondaryKey key, Name payer) {
    SecondaryIndex index = database.secondary(key.kind());
    int entry = entryOf(place, new Index(number, key.kind()));
    if (entry >= 0) {
      index.update(entry, payer, new Buffer(key.key()));
    } else {
      Name table = SecondaryKind.indexTable(place.table(), number);
      var _ = index.store(place.scope(), table, payer, place.primaryKey(), new Buffer(key.key()));
    }
  }

  /** An ABI does not tell of indices, but the rows that are there already do. */
  private void requireKeyForEachIndex(Edit.Place place, List<Edit.SecondaryKey> keys) {
    if (keys.size() > SecondaryKind.MAX_INDICES) {
      throw ErrorCode.ACTION_VALIDATE.because(
          "a table has at most " + SecondaryKind.MAX_INDICES + " secondary indices");
    }
    for (Index index : indicesOf(place)) {
      if (index.number() >= keys.size() || keys.get(index.number()).kind() != index.kind()) {
        throw ErrorCode.ACTION_VALIDATE.because(
            "secondary index %d of %s is an idx%s; give the row a secondary key of that type for it"
                .formatted(index.number() + 1, place.table(), index.kind().suffix()));
      }
    }
  }

  private List<Index> indicesOf(Edit.Place place) {
    var indices = new ArrayList<Index>();
    for (int number = 0; number < SecondaryKind.MAX_INDICES; number++) {
      ContractTableRow table =
          table(place, SecondaryKind.indexTable(place.table(), number)).orElse(null);
      for (SecondaryKind kind : SecondaryKind.values()) {
        if (table != null
            && context.state().first(Tables.bySecondary(kind), table.rowPrefix()) != null) {
          indices.add(new Index(number, kind));
        }
      }
    }
    return indices;
  }

  private int entryOf(Edit.Place place, Index index) {
    Name table = SecondaryKind.indexTable(place.table(), index.number());
    return database
        .secondary(index.kind())
        .findPrimary(code, place.scope(), table, place.primaryKey());
  }

  private int iteratorAt(Edit.Place place) {
    return database.primary().findPrimary(code, place.scope(), place.table(), place.primaryKey());
  }

  private Optional<ContractRow> rowAt(Edit.Place place) {
    return table(place, place.table())
        .map(table -> ContractRow.key(table.id(), place.primaryKey()))
        .map(key -> context.state().get(Tables.CONTRACT_ROWS, key));
  }

  private Optional<ContractTableRow> table(Edit.Place place, Name name) {
    return Optional.ofNullable(
        context
            .state()
            .get(Tables.CONTRACT_TABLES, ContractTableRow.key(code, place.scope(), name)));
  }

  @Override
  public Name receiver() {
    return code;
  }

  @Override
  public boolean isReadOnly() {
    return false;
  }

  @Override
  public void billTableRam(Name payer, long delta) {
    AccountEdits.grantRam(context, payer, delta);
  }

  @Override
  public OperationLog operations() {
    return context.operations();
  }

  private record Buffer(Bytes bytes) implements ContractBuffer {
    @Override
    public int length() {
      return bytes.size();
    }

    @Override
    public Bytes toBytes() {
      return Bytes.wrap(bytes.toArray());
    }

    @Override
    public void copyTo(byte[] target) {
      bytes.copyTo(0, target, 0, bytes.size());
    }
  }
}
