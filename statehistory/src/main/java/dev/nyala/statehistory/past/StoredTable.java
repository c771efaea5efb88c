package dev.nyala.statehistory.past;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** What is stored of one scope of a contract's table. */
record StoredTable(Name payer, long count) implements Packable {
  static StoredTable read(byte[] stored) {
    var in = new ByteReader(stored);
    return new StoredTable(in.readName(), in.readInt64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(payer).writeInt64(count);
  }
}
