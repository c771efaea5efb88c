package dev.nyala.statehistory.past;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state after a past block, for one request. It has the accounts with their code, permissions
 * and resources, and the contracts' tables; asking it for another table is a bug.
 */
public final class PastView implements StateReader, AutoCloseable {
  /** A walk also meets the rows of every other kept block, at a few microseconds each. */
  static final int MAX_SKIPPED_ROWS = 1_000_000;

  private interface Decoder<R> {
    R decode(PastView view, Key row, byte[] stored);
  }

  /** Where an index is stored, and whether its keys have a place for the id of a table. */
  private record Source<R>(Space space, boolean isPlaced, Decoder<R> decoder) {}

  private static final Map<Index<?>, Source<?>> SOURCES = sources();

  private final Versions versions;
  private final PastBlock block;

  // A table's id is its position here, so it is good for this view alone.
  private final List<Key> places = new ArrayList<>();
  private final Map<Key, Integer> ids = new HashMap<>();

  private int skipped;

  /** Takes over the versions. */
  PastView(Versions versions, PastBlock block) {
    this.versions = versions;
    this.block = block;
  }

  private static Map<Index<?>, Source<?>> sources() {
    var all = new HashMap<Index<?>, Source<?>>();
    for (SystemTable<?> table : SystemTable.ALL) {
      all.put(
          table.table(),
          new Source<>(
              table.space(), false, (_, _, stored) -> table.read().apply(new ByteReader(stored))));
    }
    Decoder<PermissionLinkRow> link = (_, _, stored) -> DeltaRecorder.readLink(stored);
    all.put(Tables.PERMISSION_LINKS, new Source<>(Space.LINKS, false, link));
    all.put(
        Tables.PERMISSION_LINKS_BY_PERMISSION,
        new Source<>(Space.LINKS_BY_PERMISSION, false, link));
    all.put(Tables.CONTRACT_TABLES, new Source<>(Space.TABLES, false, PastView::table));
    all.put(
        Tables.CONTRACT_ROWS,
        new Source<>(
            Space.ROWS, true, (view, row, stored) -> contractRow(view.idOf(row), row, stored)));
    for (SecondaryKind kind : SecondaryKind.values()) {
      all.put(
          Tables.bySecondary(kind),
          new Source<>(
              Space.orderedBy(kind),
              true,
              (view, row, stored) ->
                  SecondaryRow.read(kind, view.idOf(row), new ByteReader(stored))));
    }
    return Map.copyOf(all);
  }

  public PastBlock block() {
    return block;
  }

  @Override
  public <R> @Nullable R get(Index<R> index, Key key) {
    for (SecondaryKind kind : SecondaryKind.values()) {
      if (index.equals(Tables.secondaryRows(kind))) {
        @SuppressWarnings("unchecked") // R is the row of that very table.
        R entry = (R) entryOf(kind, key);
        return entry;
      }
    }
    Source<R> source = sourceOf(index);
    return rowAt(source, source.isPlaced() ? Versions.placed(placeOf(key), key) : key);
  }

  @Override
  public <R> @Nullable R first(Index<R> index, KeyRange range) {
    return walk(index, range, true).findFirst().orElse(null);
  }

  @Override
  public <R> @Nullable R last(Index<R> index, KeyRange range) {
    return walk(index, range, false).findFirst().orElse(null);
  }

  @Override
  public <R> Iterable<R> ascending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, true).iterator();
  }

  @Override
  public <R> Iterable<R> descending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, false).iterator();
  }

  @Override
  public Iterator<Key> keys(Index<?> index) {
    throw notKept("the keys of " + index);
  }

  @Override
  public long rowCount(Table<?> table) {
    throw notKept("the size of " + table);
  }

  @Override
  public long nextId(Table<?> table) {
    throw notKept("the ids of " + table);
  }

  @Override
  public void close() {
    versions.close();
  }

  private <R> Stream<R> walk(Index<R> index, KeyRange range, boolean ascending) {
    Source<R> source = sourceOf(index);
    KeyRange rows = source.isPlaced() ? placed(range) : range;
    return Stream.iterate(
            versions.nearestRow(source.space(), rows, ascending),
            Objects::nonNull,
            row ->
                versions.nearestRow(
                    source.space(), Versions.after(rows, row, ascending), ascending))
        .mapMulti(
            (key, found) -> {
              R row = rowAt(source, key);
              if (row != null) {
                found.accept(row);
              } else if (++skipped > MAX_SKIPPED_ROWS) {
                throw ErrorCode.CONTRACT_TABLE_QUERY.because(
                    "this range has over %d rows that other blocks had and block %d lacks; narrow it with lower_bound and upper_bound"
                        .formatted(MAX_SKIPPED_ROWS, block.number()));
              }
            });
  }

  /** The range begins within a table, and is cut off at that table's end. */
  private KeyRange placed(KeyRange range) {
    Key place = placeOf(range.start());
    KeyRange rows = KeyRange.prefix(place).from(Versions.placed(place, range.start()));
    Key end = range.end();
    return end == null || end.word(0) != range.start().word(0)
        ? rows
        : rows.below(Versions.placed(place, end));
  }

  private @Nullable SecondaryRow entryOf(SecondaryKind kind, Key key) {
    Key row = Key.of(key.word(0), key.word(1), Space.orderedBy(kind).number());
    return rowAt(
        new Source<>(Space.SECONDARY_ROWS, true, sourceOf(Tables.bySecondary(kind)).decoder()),
        Versions.placed(placeOf(key), row));
  }

  private <R> @Nullable R rowAt(Source<R> source, Key row) {
    byte[] stored = versions.at(source.space(), row, block.number());
    return stored == null ? null : source.decoder().decode(this, row, stored);
  }

  private ContractTableRow table(Key place, byte[] stored) {
    StoredTable table = StoredTable.read(stored);
    return new ContractTableRow(
        idOf(place),
        new Name(place.word(0)),
        new Name(place.word(1)),
        new Name(place.word(2)),
        table.payer(),
        table.count());
  }

  static ContractRow contractRow(long tableId, Key row, byte[] stored) {
    var in = new ByteReader(stored);
    return new ContractRow(tableId, row.word(3), in.readName(), in.readLargeBytes());
  }

  private long idOf(Key row) {
    return ids.computeIfAbsent(
        Key.of(row.word(0), row.word(1), row.word(2)),
        place -> {
          places.add(place);
          return places.size() - 1;
        });
  }

  private Key placeOf(Key inState) {
    return places.get(Math.toIntExact(inState.word(0)));
  }

  @SuppressWarnings("unchecked") // Each index is filed with a decoder of its own rows.
  private static <R> Source<R> sourceOf(Index<R> index) {
    Source<?> source = SOURCES.get(index);
    if (source == null) {
      throw notKept(index.name());
    }
    return (Source<R>) source;
  }

  private static UnsupportedOperationException notKept(String what) {
    return new UnsupportedOperationException("The past state does not keep " + what);
  }
}
