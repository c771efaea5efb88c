package dev.nyala.statehistory.format;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * One row of a delta.
 *
 * @param present false if the row was removed
 * @param data the row in its table's type
 */
public record DeltaRow(boolean present, Bytes data) implements Packable {
  static DeltaRow read(ByteReader in) {
    return new DeltaRow(in.readBool(), in.readLargeBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBool(present).writeLargeBytes(data);
  }

  /** Reads the row's fields, which follow the number of its version. */
  public ByteReader fields() {
    var in = new ByteReader(data);
    var _ = in.readVarUint32();
    return in;
  }
}
