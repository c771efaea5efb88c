package dev.nyala.statehistory.past;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A block whose state is kept. */
public record PastBlock(Digest id, BlockTimestamp time) implements Packable {
  static PastBlock of(BlockState block) {
    return new PastBlock(block.id(), block.timestamp());
  }

  static PastBlock read(ByteReader in) {
    return new PastBlock(in.readDigest(), in.readBlockTimestamp());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(id).writeBlockTimestamp(time);
  }

  public long number() {
    return id.blockNum();
  }
}
