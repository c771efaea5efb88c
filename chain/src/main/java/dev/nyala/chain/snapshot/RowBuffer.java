package dev.nyala.chain.snapshot;

import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Packs rows, and passes them on in large pieces. */
final class RowBuffer implements Consumer<Packable> {
  private static final int PIECE_BYTES = 256 << 10;

  private final ByteWriter packed = new ByteWriter(2 * PIECE_BYTES);
  private final Consumer<ByteBuffer> sink;
  private long rows;

  RowBuffer(Consumer<ByteBuffer> sink) {
    this.sink = sink;
  }

  @Override
  public void accept(Packable row) {
    packed.write(row);
    count(1);
  }

  /** Takes so many rows that are packed already. */
  void acceptPacked(byte[] source, int at, int length, int rowCount) {
    packed.writeRaw(source, at, length);
    count(rowCount);
  }

  /** Takes the two rows that come before the entries of a contract's table. */
  void acceptRunHeader(long tablePosition, long entries) {
    packed.writeInt64(tablePosition).writeVarUint32(entries);
    count(2);
  }

  long rows() {
    return rows;
  }

  void flush() {
    sink.accept(ByteBuffer.wrap(packed.unsafeArray(), 0, packed.size()));
    packed.reset();
  }

  private void count(int added) {
    rows += added;
    if (packed.size() >= PIECE_BYTES) {
      flush();
    }
  }
}
