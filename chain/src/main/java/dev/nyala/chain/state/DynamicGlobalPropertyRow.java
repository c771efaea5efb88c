package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** The number of actions that the chain has run. */
public record DynamicGlobalPropertyRow(long globalActionSequence) implements Packable {

  public static DynamicGlobalPropertyRow read(ByteReader in) {
    return new DynamicGlobalPropertyRow(in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(globalActionSequence);
  }
}
