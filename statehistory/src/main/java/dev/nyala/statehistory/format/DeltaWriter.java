package dev.nyala.statehistory.format;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Packs {@code table_delta[]} a row at a time, so that a whole state needs no memory. */
public final class DeltaWriter {
  private final OutputStream target;
  private final ByteWriter buffer = new ByteWriter();

  /** Begins a list of this many tables. */
  public DeltaWriter(OutputStream target, int tableCount) throws IOException {
    this.target = target;
    flush(buffer.writeListSize(tableCount));
  }

  /** Every row of a state. */
  public static void writeState(StateReader state, OutputStream target) throws IOException {
    write(
        DeltaTable.all(new ContractTables(state, List.of())).stream()
            .map(table -> table.whole(state)),
        target);
  }

  /** What a block changed, given the state after it. */
  public static void writeChanges(WriteLog writes, StateReader state, OutputStream target)
      throws IOException {
    var tables = new ContractTables(state, writes.changes(Tables.CONTRACT_TABLES).removed());
    write(DeltaTable.all(tables).stream().map(table -> table.changes(writes)), target);
  }

  private static void write(Stream<DeltaTable.Delta> deltas, OutputStream target)
      throws IOException {
    List<DeltaTable.Delta> reported = deltas.filter(delta -> delta.rowCount() > 0).toList();
    var out = new DeltaWriter(target, reported.size());
    for (DeltaTable.Delta delta : reported) {
      out.beginTable(delta.name(), delta.rowCount());
      for (DeltaRow row : delta.rows()) {
        out.row(row);
      }
    }
  }

  public void beginTable(String name, long rowCount) throws IOException {
    flush(buffer.writeVarUint32(0).writeString(name).writeVarUint32(rowCount));
  }

  public void row(DeltaRow row) throws IOException {
    flush(buffer.write(row));
  }

  private void flush(ByteWriter bytes) throws IOException {
    target.write(bytes.unsafeArray(), 0, bytes.size());
    bytes.reset();
  }

  /** Finds contracts' tables by id, those that went with their last row included. */
  private static final class ContractTables implements LongFunction<ContractTableRow> {
    private final StateReader state;
    private final Map<Long, ContractTableRow> removed;
    private @Nullable ContractTableRow last;

    ContractTables(StateReader state, List<ContractTableRow> removed) {
      this.state = state;
      this.removed =
          removed.stream().collect(Collectors.toMap(ContractTableRow::id, table -> table));
    }

    @Override
    public ContractTableRow apply(long id) {
      if (last == null || last.id() != id) {
        ContractTableRow gone = removed.get(id);
        last = gone != null ? gone : state.require(Tables.CONTRACT_TABLES_BY_ID, Key.of(id));
      }
      return last;
    }
  }
}
