package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * A claim that an ancestor has a quorum certificate. A later block, then a strong one, is better.
 */
public record QcClaim(long blockNum, boolean isStrongQc) implements Packable, Comparable<QcClaim> {
  public static QcClaim read(ByteReader in) {
    return new QcClaim(in.readUint32(), in.readBool());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(blockNum).writeBool(isStrongQc);
  }

  @Override
  public int compareTo(QcClaim other) {
    return blockNum != other.blockNum
        ? Long.compare(blockNum, other.blockNum)
        : Boolean.compare(isStrongQc, other.isStrongQc);
  }
}
