package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.IncrementalMerkle;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/**
 * The Merkle tree with one leaf for each executed block since Savanna began. A header commits to
 * its root as of the block that it claims, which is how finalizers vouch for the results of
 * execution.
 *
 * @param roots the tree's root after each block, from the last final one to the newest
 */
public record FinalityTree(IncrementalMerkle leaves, List<Digest> roots) implements Packable {
  public static final FinalityTree EMPTY = new FinalityTree(IncrementalMerkle.EMPTY, List.of());

  public FinalityTree {
    roots = SlidingList.of(roots);
  }

  public static FinalityTree read(ByteReader in) {
    return new FinalityTree(IncrementalMerkle.read(in), in.readList(ByteReader::readDigest));
  }

  @Override
  public void write(ByteWriter out) {
    out.write(leaves).writeList(roots, ByteWriter::writeDigest);
  }

  /** Adds {@code block}, whose core is {@code core}. */
  public FinalityTree append(BlockRef block, FinalityCore core, Digest actionRoot) {
    var leaf = new ByteWriter(96);
    leaf.writeUint32(FinalityData.MAJOR_VERSION).writeUint32(FinalityData.MINOR_VERSION);
    leaf.writeUint32(block.blockNum()).writeBlockTimestamp(block.timestamp());
    leaf.writeBlockTimestamp(
        core.isGenesis() ? BlockTimestamp.ZERO : core.refs().getLast().timestamp());
    leaf.writeDigest(block.finalityDigest()).writeDigest(actionRoot);
    IncrementalMerkle grown = leaves.append(leaf.digest());
    return new FinalityTree(
        grown, SlidingList.of(roots).slide(roots.size() - core.refs().size(), grown.root()));
  }

  /**
   * What a header that claims block {@code claimedNum} must hold; {@code core} is the newest
   * leaf's.
   */
  public Digest rootFor(long claimedNum, FinalityCore core) {
    return core.isGenesisNum(claimedNum)
        ? Digest.ZERO
        : roots.get((int) (claimedNum - core.lastFinalNum()));
  }
}
