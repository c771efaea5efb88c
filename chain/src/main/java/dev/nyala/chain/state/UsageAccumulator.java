package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * A moving average: the period of its last change, its value in millionths, and the usage to count
 * in that period.
 */
public record UsageAccumulator(long lastOrdinal, long valueEx, long consumed) implements Packable {
  public static final UsageAccumulator ZERO = new UsageAccumulator(0, 0, 0);

  public static UsageAccumulator read(ByteReader in) {
    return new UsageAccumulator(in.readUint32(), in.readUint64(), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(lastOrdinal).writeUint64(valueEx).writeUint64(consumed);
  }
}
