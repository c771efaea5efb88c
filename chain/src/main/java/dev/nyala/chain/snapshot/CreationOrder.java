package dev.nyala.chain.snapshot;

import static dev.nyala.chain.state.StoredForm.NUMBER_BYTES;

import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.PermissionSnapshot;
import dev.nyala.chain.state.StoredForm;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.EntryCursor;
import dev.nyala.chainbase.ExternalSorter;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.function.Consumer;

/**
 * Lists tables in the order of their rows' ids, as the bytes that they are stored in. Each is read
 * straight through and sorted, since following its index would touch a page at random for each row.
 */
record CreationOrder(StateReader state, Runnable heartbeat) {
  /** Of a permission: its parent, owner, name and last update. Its last use goes after these. */
  private static final int BEFORE_LAST_USED = 4 * Long.BYTES;

  /** Of a permission's usage: the owner and the name. */
  private static final int LAST_USED_AT = 2 * Long.BYTES;

  /** For a table whose stored number is the id, or negative in a row that snapshots leave out. */
  void list(Table<?> table, RowBuffer rows) {
    sort(
        rows,
        sorter -> {
          for (EntryCursor row = all(table); row.next(); ) {
            long id = StoredForm.numberOf(row);
            if (id >= 0) {
              int at = row.valueAt() + NUMBER_BYTES;
              sorter.add(Key.of(id), row.bytes(), at, row.valueLength() - NUMBER_BYTES);
            }
          }
        });
  }

  /** For a table that has a row for each account, under the account's key and without a number. */
  void listPerAccount(Table<?> table, RowBuffer rows) {
    sort(
        rows,
        sorter -> {
          EntryCursor row = all(table);
          for (EntryCursor account = all(Tables.ACCOUNTS); account.next(); ) {
            moveTo(account, row, table);
            Key id = Key.of(StoredForm.numberOf(account));
            sorter.add(id, row.bytes(), row.valueAt(), row.valueLength());
          }
        });
  }

  /** Gives each the form of {@link PermissionSnapshot}. */
  void listPermissions(RowBuffer rows) {
    PermissionRow reserved = state.get(Tables.PERMISSIONS_BY_ID, Key.of(0));
    if (reserved != null) {
      rows.accept(PermissionSnapshot.of(state, reserved));
    }
    var joined = new ByteWriter();
    sort(
        rows,
        sorter -> {
          EntryCursor usage = all(Tables.PERMISSION_USAGE);
          for (EntryCursor permission = all(Tables.PERMISSIONS); permission.next(); ) {
            long id = StoredForm.numberOf(permission);
            if (id != 0) {
              moveTo(permission, usage, Tables.PERMISSION_USAGE);
              join(permission, usage, joined.reset());
              sorter.add(Key.of(id), joined.unsafeArray(), 0, joined.size());
            }
          }
        });
  }

  private static void join(EntryCursor permission, EntryCursor usage, ByteWriter out) {
    int start = permission.valueAt() + NUMBER_BYTES;
    int authorityBytes = permission.valueLength() - NUMBER_BYTES - BEFORE_LAST_USED;
    out.writeRaw(permission.bytes(), start, BEFORE_LAST_USED)
        .writeRaw(usage.bytes(), usage.valueAt() + LAST_USED_AT, Long.BYTES)
        .writeRaw(permission.bytes(), start + BEFORE_LAST_USED, authorityBytes);
  }

  /** Moves a cursor of {@code table} on to the key that another stands on. */
  private static void moveTo(EntryCursor leader, EntryCursor follower, Table<?> table) {
    do {
      if (!follower.next()) {
        throw new IllegalStateException(table + " has no row with key " + leader.key());
      }
    } while (follower.compareKeys(leader) != 0);
  }

  private EntryCursor all(Table<?> table) {
    return state.stored(table, KeyRange.ALL);
  }

  private void sort(RowBuffer rows, Consumer<ExternalSorter> addAll) {
    try (ExternalSorter sorter = state.newSorter(heartbeat)) {
      addAll.accept(sorter);
      for (EntryCursor row = sorter.cursor(); row.next(); ) {
        rows.acceptPacked(row.bytes(), row.valueAt(), row.valueLength(), 1);
      }
    }
  }
}
