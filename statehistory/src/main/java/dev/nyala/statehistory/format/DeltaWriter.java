package dev.nyala.statehistory.format;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.ExternalSorter;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Packs {@code table_delta[]} a row at a time, so that a whole state needs no memory. */
public final class DeltaWriter implements DeltaSink {
  private final OutputStream target;
  private final ByteWriter buffer = new ByteWriter();

  /** Begins a list of this many tables. */
  public DeltaWriter(OutputStream target, int tableCount) throws IOException {
    this.target = target;
    flush(buffer.writeListSize(tableCount));
  }

  /** Every row of a state. */
  public static void writeState(StateReader state, OutputStream target) throws IOException {
    listState(state, tableCount -> new DeltaWriter(target, tableCount));
  }

  /** As {@link #writeState}, for a reader in this process. */
  public static void listState(StateReader state, DeltaSink.Opener sink) throws IOException {
    StateReader whole = state.uncached();
    try (ExternalSorter byId =
        whole.sorted(Tables.CONTRACT_TABLES_BY_ID, () -> {}, Packable::pack)) {
      List<DeltaTable<?>> reported =
          DeltaTable.all(new TablesInOrder(byId)).stream()
              .filter(table -> table.rowCount(whole) > 0)
              .toList();
      DeltaSink out = sink.open(reported.size());
      for (DeltaTable<?> table : reported) {
        table.writeWhole(whole, out);
      }
    }
  }

  /** What a block changed, given the state after it. */
  public static void writeChanges(WriteLog writes, StateReader state, OutputStream target)
      throws IOException {
    listChanges(writes, state, _ -> true, tableCount -> new DeltaWriter(target, tableCount));
  }

  /** As {@link #writeChanges}, for a reader in this process that wants some tables, by name. */
  public static void listChanges(
      WriteLog writes, StateReader state, Predicate<String> isWanted, DeltaSink.Opener sink)
      throws IOException {
    var tables = new ContractTables(state, writes.changes(Tables.CONTRACT_TABLES).removed());
    List<DeltaTable.Delta> reported =
        DeltaTable.all(tables).stream()
            .filter(table -> isWanted.test(table.name()))
            .map(table -> PackedDeltas.of(table, writes))
            .filter(delta -> delta.rowCount() > 0)
            .toList();
    DeltaSink out = sink.open(reported.size());
    for (DeltaTable.Delta delta : reported) {
      out.beginTable(delta.name(), delta.rowCount());
      for (DeltaRow row : delta.rows()) {
        out.row(row);
      }
    }
  }

  @Override
  public void beginTable(String name, long rowCount) throws IOException {
    flush(buffer.writeVarUint32(0).writeString(name).writeVarUint32(rowCount));
  }

  @Override
  public void row(DeltaRow row) throws IOException {
    flush(buffer.write(row));
  }

  private void flush(ByteWriter bytes) throws IOException {
    target.write(bytes.unsafeArray(), 0, bytes.size());
    bytes.reset();
  }

  /**
   * Finds contracts' tables for rows that come by table id. It keeps step with a list of them all,
   * where a look-up would read a page at random, and begins again for each kind of row.
   */
  private static final class TablesInOrder implements LongFunction<ContractTableRow> {
    private final Iterable<Entry> byId;
    private Iterator<Entry> rest = List.<Entry>of().iterator();
    private @Nullable ContractTableRow last;

    TablesInOrder(Iterable<Entry> byId) {
      this.byId = byId;
    }

    @Override
    public ContractTableRow apply(long id) {
      if (last == null || last.id() > id) {
        rest = byId.iterator();
      }
      while (last == null || last.id() != id) {
        Entry entry = rest.next();
        last = ContractTableRow.read(entry.key().word(0), new ByteReader(entry.value()));
      }
      return last;
    }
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
