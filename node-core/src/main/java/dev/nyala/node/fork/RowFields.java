package dev.nyala.node.fork;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds where a row holds its own key. Other rows of the table probably hold theirs at the same
 * offset, which says what to ask the source first. Only its answer counts.
 */
final class RowFields {
  private static final int MAX_OFFSETS = 3;

  /** A symbol code, as the key of a balance, has only seven bytes in the row. */
  record Field(int offset, int size) {
    List<Bytes> in(Bytes row) {
      return offset + size <= row.size() ? List.of(row.slice(offset, size)) : List.of();
    }
  }

  private RowFields() {}

  static List<Field> ofPrimaryKey(Bytes row, long primaryKey) {
    Bytes key = new ByteWriter().writeUint64(primaryKey).toBytes();
    List<Field> whole = holding(row, key);
    return whole.isEmpty() && key.get(7) == 0 ? holding(row, key.slice(0, 7)) : whole;
  }

  static List<Field> holding(Bytes row, Bytes key) {
    byte[] all = row.toArray();
    byte[] part = key.toArray();
    return IntStream.rangeClosed(0, all.length - part.length)
        .filter(at -> Arrays.equals(all, at, at + part.length, part, 0, part.length))
        .limit(MAX_OFFSETS)
        .mapToObj(at -> new Field(at, part.length))
        .toList();
  }
}
