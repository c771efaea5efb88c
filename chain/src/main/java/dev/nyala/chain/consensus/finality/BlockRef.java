package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * What later blocks and finalizers remember of a block.
 *
 * @param pendingPolicyGeneration 0 if no finalizer policy was pending
 */
public record BlockRef(
    Digest blockId,
    BlockTimestamp timestamp,
    Digest finalityDigest,
    long activePolicyGeneration,
    long pendingPolicyGeneration)
    implements Packable {
  public static final BlockRef NONE =
      new BlockRef(Digest.ZERO, BlockTimestamp.ZERO, Digest.ZERO, 0, 0);

  public static BlockRef read(ByteReader in) {
    return new BlockRef(
        in.readDigest(),
        in.readBlockTimestamp(),
        in.readDigest(),
        in.readUint32(),
        in.readUint32());
  }

  /** Reads the form that has no generations. */
  public static BlockRef readShort(ByteReader in) {
    return new BlockRef(in.readDigest(), in.readBlockTimestamp(), in.readDigest(), 0, 0);
  }

  @Override
  public void write(ByteWriter out) {
    writeShort(out);
    out.writeUint32(activePolicyGeneration).writeUint32(pendingPolicyGeneration);
  }

  /** Leaves out the generations, which are younger than the digests and the safety file. */
  public void writeShort(ByteWriter out) {
    out.writeDigest(blockId).writeBlockTimestamp(timestamp).writeDigest(finalityDigest);
  }

  public long blockNum() {
    return blockId.blockNum();
  }

  public boolean isNone() {
    return blockId.isZero();
  }
}
