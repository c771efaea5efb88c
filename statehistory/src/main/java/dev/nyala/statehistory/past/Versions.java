package dev.nyala.statehistory.past;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Look-ups in one view of the store. */
record Versions(CheckpointStore.Snapshot view) implements AutoCloseable {
  /** Above every block's number. */
  static final long LATEST = -1;

  /** The key of a row's version. */
  static Key keyAt(Key row, long blockNum) {
    return Key.builder().fixed(row.toBytes()).u64(blockNum).build();
  }

  static Key rowKey(Name code, Name scope, Name table, long primaryKey) {
    return Key.of(code.bits(), scope.bits(), table.bits(), primaryKey);
  }

  /** The first words of a key. */
  static Key start(Key key, int words) {
    return Key.ofBytes(Arrays.copyOf(key.toBytes(), words * Long.BYTES));
  }

  /** Puts a place where a key of the chain's state has the id of a table. */
  static Key placed(Key place, Key inState) {
    byte[] bytes = inState.toBytes();
    return Key.builder()
        .fixed(place.toBytes())
        .fixed(Arrays.copyOfRange(bytes, Long.BYTES, bytes.length))
        .build();
  }

  /** The blocks whose state is whole. */
  BlockRange range() {
    Key first = view.firstKey(Space.BLOCKS.number(), KeyRange.ALL);
    Key last = view.lastKey(Space.BLOCKS.number(), KeyRange.ALL);
    return first == null || last == null
        ? BlockRange.EMPTY
        : new BlockRange(first.word(0), last.word(0) + 1);
  }

  @Nullable PastBlock block(long blockNum) {
    byte[] stored = view.get(Space.BLOCKS.number(), Key.of(blockNum));
    return stored == null ? null : PastBlock.read(new ByteReader(stored));
  }

  boolean holds(Digest blockId) {
    PastBlock stored = block(blockId.blockNum());
    return stored != null && stored.id().equals(blockId);
  }

  /** A row as it was after a block; null if there was none. */
  byte @Nullable [] at(Space space, Key row, long blockNum) {
    CheckpointStore.Entry version =
        view.last(space.number(), new KeyRange(row, keyAt(row, blockNum).successor()));
    return version == null || version.value().length == 0 ? null : version.value();
  }

  /**
   * The least or greatest key in a range that a row has had in any block; null if there is none.
   */
  @Nullable Key nearestRow(Space space, KeyRange rows, boolean ascending) {
    Key end = rows.end();
    // A row's versions lie just above its key, and so may lie beyond a bound that is longer.
    KeyRange versions =
        end == null || end.length() <= space.keyWords * Long.BYTES
            ? rows
            : KeyRange.ALL.from(rows.start()).throughPrefix(start(end, space.keyWords));
    while (true) {
      Key found =
          ascending
              ? view.firstKey(space.number(), versions)
              : view.lastKey(space.number(), versions);
      Key row = found == null ? null : start(found, space.keyWords);
      if (row == null || rows.contains(row)) {
        return row;
      }
      versions = after(versions, row, ascending);
    }
  }

  /** What a walk has left of a range, once it has passed a row with all its versions. */
  static KeyRange after(KeyRange range, Key row, boolean ascending) {
    return ascending ? range.from(keyAt(row, LATEST)) : range.below(row);
  }

  @Override
  public void close() {
    view.close();
  }
}
