package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * One of the ABIs that an account has had.
 *
 * @param replacedIn the block that set the next one, or {@link #NOT_SEEN}
 */
record StoredAbi(long replacedIn, Bytes abi) implements Packable {
  static final long NOT_SEEN = 0;

  static StoredAbi read(ByteReader in) {
    return new StoredAbi(in.readUint32(), in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(replacedIn).writeBytes(abi);
  }
}
