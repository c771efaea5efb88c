package dev.nyala.chain.snapshot;

import static dev.nyala.chain.state.StoredForm.NUMBER_BYTES;

import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.EntryCursor;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.codec.ByteWriter;

/**
 * Lists one kind of the entries of contracts' tables, as the bytes that they are stored in. They
 * are stored by table id, so one pass over them keeps step with one over the tables.
 */
final class TableEntries {
  /** A table whose entries take less than this is read once; a larger one is counted first. */
  private static final int MAX_BUFFERED_BYTES = 1 << 20;

  private final StateReader state;
  private final Table<? extends TableEntry> kind;
  private final Runnable heartbeat;
  private final EntryCursor tables;
  private final EntryCursor entries;
  private final ByteWriter buffered = new ByteWriter();
  private long tablePosition = -1;
  private boolean hasEntry;

  TableEntries(StateReader state, Table<? extends TableEntry> kind, Runnable heartbeat) {
    this.state = state;
    this.kind = kind;
    this.heartbeat = heartbeat;
    tables = state.stored(Tables.CONTRACT_TABLES_BY_ID, KeyRange.ALL);
    entries = state.stored(kind, KeyRange.ALL);
  }

  void list(RowBuffer rows) {
    for (hasEntry = entries.next(); hasEntry; ) {
      listTable(entries.keyWord(0), rows);
    }
  }

  private void listTable(long tableId, RowBuffer rows) {
    do {
      if (!tables.next()) {
        throw new IllegalStateException(kind + " has rows of no table: " + tableId);
      }
      tablePosition++;
    } while (tables.keyWord(0) != tableId);
    int count = 0;
    for (buffered.reset(); isAt(tableId) && buffered.size() < MAX_BUFFERED_BYTES; count++) {
      buffered.writeRaw(entries.bytes(), rowAt(), rowLength());
      hasEntry = entries.next();
    }
    rows.acceptRunHeader(tablePosition, isAt(tableId) ? count + countRest(tableId) : count);
    rows.acceptPacked(buffered.unsafeArray(), 0, buffered.size(), count);
    for (; isAt(tableId); hasEntry = entries.next()) {
      rows.acceptPacked(entries.bytes(), rowAt(), rowLength(), 1);
    }
  }

  private boolean isAt(long tableId) {
    return hasEntry && entries.keyWord(0) == tableId;
  }

  private int rowAt() {
    return entries.valueAt() + NUMBER_BYTES;
  }

  private int rowLength() {
    return entries.valueLength() - NUMBER_BYTES;
  }

  private long countRest(long tableId) {
    KeyRange range = KeyRange.prefix(Key.of(tableId)).from(entries.key());
    long count = 0;
    for (EntryCursor rest = state.stored(kind, range); rest.next(); count++) {
      heartbeat.run();
    }
    return count;
  }
}
