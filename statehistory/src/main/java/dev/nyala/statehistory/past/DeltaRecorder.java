package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.format.DeltaFields;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.DeltaSink;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns one block's deltas into versions, and works out what deltas leave out: how many rows a
 * table has, and the order of permission links.
 */
final class DeltaRecorder implements DeltaSink {
  /** A whole state has more tables than the heap could count at once. */
  private static final int MAX_COUNTED_TABLES = 10_000;

  private static final Map<String, BiConsumer<DeltaRecorder, DeltaRow>> BY_TABLE = byTable();

  private final VersionWriter out;
  private final Map<Name, RowWriter> writers;
  private final Map<Key, Long> addedRows = new HashMap<>();
  private @Nullable BiConsumer<DeltaRecorder, DeltaRow> current;
  private long newLinks;

  /**
   * Starts a block.
   *
   * @param writers by contract, where one is known; it is emptied as they are stored
   */
  DeltaRecorder(VersionWriter out, long blockNum, Map<Name, RowWriter> writers) {
    this.out = out;
    this.writers = writers;
    out.begin(blockNum);
  }

  private static Map<String, BiConsumer<DeltaRecorder, DeltaRow>> byTable() {
    var all = new HashMap<String, BiConsumer<DeltaRecorder, DeltaRow>>();
    for (SystemTable<?> table : SystemTable.ALL) {
      all.put(table.deltaName(), (recorder, row) -> recorder.systemRow(table, row));
    }
    for (SecondaryKind kind : SecondaryKind.values()) {
      all.put(
          "contract_index" + kind.suffix(), (recorder, row) -> recorder.secondaryRow(kind, row));
    }
    all.put("permission_link", DeltaRecorder::link);
    all.put("contract_table", DeltaRecorder::table);
    all.put(DeltaReader.CONTRACT_ROW, DeltaRecorder::contractRow);
    return Map.copyOf(all);
  }

  static boolean keeps(String table) {
    return BY_TABLE.containsKey(table);
  }

  @Override
  public void beginTable(String name, long rowCount) {
    current = BY_TABLE.get(name);
  }

  @Override
  public void row(DeltaRow row) {
    if (current != null) {
      current.accept(this, row);
    }
  }

  void end(PastBlock block) {
    storeCounts();
    out.end(block);
  }

  private void systemRow(SystemTable<?> table, DeltaRow row) {
    ByteReader in = row.fields();
    byte[] fields = in.readRaw(in.remaining());
    out.set(table.space(), table.keyOf(fields), row.present() ? fields : null);
  }

  /** Deltas list new links in the order of their creation. */
  private void link(DeltaRow row) {
    PermissionLinkRow link = PermissionLinkRow.read(0, row.fields());
    Key key = Tables.PERMISSION_LINKS.keyOf(link);
    byte[] before = out.get(Space.LINKS, key);
    long id =
        before == null ? (out.blockNum() << Integer.SIZE) + newLinks++ : readLink(before).id();
    if (before != null) {
      out.set(Space.LINKS_BY_PERMISSION, permissionKey(before), null);
    }
    byte[] after = row.present() ? new ByteWriter().writeInt64(id).write(link).toArray() : null;
    out.set(Space.LINKS, key, after);
    if (after != null) {
      out.set(Space.LINKS_BY_PERMISSION, permissionKey(after), after);
    }
  }

  static PermissionLinkRow readLink(byte[] stored) {
    var in = new ByteReader(stored);
    return PermissionLinkRow.read(in.readInt64(), in);
  }

  private static Key permissionKey(byte[] link) {
    return requireNonNull(Tables.PERMISSION_LINKS_BY_PERMISSION.keyOf(readLink(link)));
  }

  /** Tables come before their rows, so the count is still that of the block before. */
  private void table(DeltaRow row) {
    ByteReader in = row.fields();
    Key place = readPlace(in);
    byte[] before = out.at(Space.TABLES, place, out.blockNum() - 1);
    long count = before == null ? 0 : StoredTable.read(before).count();
    out.set(
        Space.TABLES, place, row.present() ? new StoredTable(in.readName(), count).pack() : null);
  }

  private void contractRow(DeltaRow row) {
    ByteReader in = row.fields();
    Key place = readPlace(in);
    Key key = Key.of(place.word(0), place.word(1), place.word(2), in.readUint64());
    byte[] after = row.present() ? in.readRaw(in.remaining()) : null;
    count(place, out.set(Space.ROWS, key, after), after);
    RowWriter writer = writers.remove(new Name(place.word(0)));
    if (writer != null) {
      out.put(Space.WRITERS, Key.of(place.word(0)), writer.pack());
    }
  }

  private void secondaryRow(SecondaryKind kind, DeltaRow row) {
    ByteReader in = row.fields();
    Key place = readPlace(in);
    SecondaryRow entry = DeltaFields.secondaryRow(kind, in);
    Space ordered = Space.orderedBy(kind);
    Key key =
        Key.of(place.word(0), place.word(1), place.word(2), entry.primaryKey(), ordered.number());
    byte[] after = row.present() ? entry.pack() : null;
    byte[] before = out.set(Space.SECONDARY_ROWS, key, after);
    if (Arrays.equals(before, after)) {
      return;
    }
    if (before != null) {
      out.set(
          ordered,
          orderedKey(place, kind, SecondaryRow.read(kind, 0, new ByteReader(before))),
          null);
    }
    if (after != null) {
      out.set(ordered, orderedKey(place, kind, entry), after);
    }
    count(place, before, after);
  }

  private static Key orderedKey(Key place, SecondaryKind kind, SecondaryRow entry) {
    return Versions.placed(place, kind.orderedKey(0, entry.secondaryKey(), entry.primaryKey()));
  }

  private static Key readPlace(ByteReader in) {
    return ContractTableRow.key(in.readName(), in.readName(), in.readName());
  }

  private void count(Key place, byte @Nullable [] before, byte @Nullable [] after) {
    if ((before == null) != (after == null)) {
      addedRows.merge(place, after == null ? -1L : 1L, Long::sum);
      if (addedRows.size() >= MAX_COUNTED_TABLES) {
        storeCounts();
      }
    }
  }

  private void storeCounts() {
    addedRows.forEach(
        (place, added) -> {
          byte[] stored = out.get(Space.TABLES, place);
          if (stored != null) {
            StoredTable table = StoredTable.read(stored);
            out.set(
                Space.TABLES, place, new StoredTable(table.payer(), table.count() + added).pack());
          }
        });
    addedRows.clear();
  }
}
