package dev.nyala.failover.group;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * What a member tells the others of itself, ten times a second.
 *
 * @param reason why it is not ready; empty if it is
 * @param clockMillis its system clock
 */
public record Presence(Standing standing, String reason, long headNum, long clockMillis)
    implements Packable {
  private static final Standing[] STANDINGS = Standing.values();

  static Presence read(ByteReader in) {
    return new Presence(
        STANDINGS[in.readUint8()], in.readString(), in.readUint32(), in.readInt64());
  }

  @Override
  @SuppressWarnings("EnumOrdinal")
  public void write(ByteWriter out) {
    out.writeUint8(standing.ordinal()).writeString(reason);
    out.writeUint32(headNum).writeInt64(clockMillis);
  }
}
