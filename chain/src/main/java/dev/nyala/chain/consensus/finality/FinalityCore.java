package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.IncrementalMerkle;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.security.MessageDigest;
import java.util.List;

/**
 * The claims that lead from the last final block to one block. A strong certificate for a block
 * makes final the ancestor which that block itself claimed.
 *
 * @param links each block's claim, from the block that claimed the last final one up to this one
 * @param refs the ancestors, from the last final one up to the parent
 * @param genesisTimestamp the time of Savanna's first block in that block's core; zero in all
 *     others
 * @param reversible the Merkle tree over the ancestors that are not final, which follows from
 *     {@code refs}
 */
public record FinalityCore(
    List<Link> links,
    List<BlockRef> refs,
    BlockTimestamp genesisTimestamp,
    IncrementalMerkle reversible)
    implements Packable {

  /** Block {@code source} claims a certificate for {@code target}. Only the first claims itself. */
  public record Link(long source, long target, boolean strong) implements Packable {
    static Link read(ByteReader in) {
      return new Link(in.readUint32(), in.readUint32(), in.readBool());
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(source).writeUint32(target).writeBool(strong);
    }
  }

  public FinalityCore {
    links = SlidingList.of(links);
    refs = SlidingList.of(refs);
  }

  FinalityCore(List<Link> links, List<BlockRef> refs, BlockTimestamp genesisTimestamp) {
    this(links, refs, genesisTimestamp, grow(IncrementalMerkle.EMPTY, refs));
  }

  public static FinalityCore genesis(long blockNum, BlockTimestamp timestamp) {
    return new FinalityCore(List.of(new Link(blockNum, blockNum, false)), List.of(), timestamp);
  }

  public static FinalityCore read(ByteReader in) {
    var core =
        new FinalityCore(
            in.readList(Link::read), in.readList(BlockRef::read), in.readBlockTimestamp());
    if (!core.isConsistent()) {
      throw ErrorCode.SNAPSHOT.because("the stored finality claims do not form a chain");
    }
    return core;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(links).writeList(refs).writeBlockTimestamp(genesisTimestamp);
  }

  /** Feeds a hash the form that the block's base digest covers. */
  public void hashInto(MessageDigest hash) {
    SlidingList.of(links).hashInto(hash, ByteWriter::write);
    SlidingList.of(refs).hashInto(hash, (out, ref) -> ref.writeShort(out));
    hash.update(new ByteWriter(4).writeBlockTimestamp(genesisTimestamp).toArray());
  }

  /** The core of a child of {@code self} whose claim is no worse than {@link #latestClaim}. */
  public FinalityCore next(BlockRef self, QcClaim claim) {
    int firstLink = claim.isStrongQc() ? (int) (claim.blockNum() - links.getFirst().source()) : 0;
    int firstRef = (int) (links.get(firstLink).target() - lastFinalNum());
    var link = new Link(blockNum() + 1, claim.blockNum(), claim.isStrongQc());
    List<BlockRef> nextRefs = SlidingList.of(refs).slide(firstRef, self);
    return new FinalityCore(
        SlidingList.of(links).slide(firstLink, link),
        nextRefs,
        BlockTimestamp.ZERO,
        grow(firstRef == 0 ? reversible : IncrementalMerkle.EMPTY, nextRefs));
  }

  public long blockNum() {
    return links.getLast().source();
  }

  public long lastFinalNum() {
    return links.getFirst().target();
  }

  public BlockTimestamp lastFinalTimestamp() {
    return isGenesis() ? genesisTimestamp : refs.getFirst().timestamp();
  }

  public QcClaim latestClaim() {
    Link last = links.getLast();
    return new QcClaim(last.target(), last.strong());
  }

  /** The ancestor that this block claims; {@link BlockRef#NONE} for Savanna's first block. */
  public BlockRef claimedRef() {
    return isGenesis() ? BlockRef.NONE : ref(links.getLast().target());
  }

  public BlockTimestamp claimedTimestamp() {
    return isGenesis() ? genesisTimestamp : claimedRef().timestamp();
  }

  /** The ancestor with this number, which must not lie before the last final block. */
  public BlockRef ref(long blockNum) {
    return refs.get((int) (blockNum - lastFinalNum()));
  }

  /** Whether this is the core of Savanna's first block. */
  public boolean isGenesis() {
    return refs.isEmpty();
  }

  /** Whether this is the number of Savanna's first block, while that is the last final one. */
  public boolean isGenesisNum(long blockNum) {
    Link first = links.getFirst();
    return first.source() == blockNum && first.target() == blockNum;
  }

  /** Whether {@code id} is an ancestor, no older than the last final block. */
  public boolean descendsFrom(Digest id) {
    long num = id.blockNum();
    return num >= lastFinalNum() && num < blockNum() && ref(num).blockId().equals(id);
  }

  /** The Merkle root over the ancestors that are not final yet. */
  public Digest reversibleBlocksRoot() {
    return reversible.root();
  }

  /** Adds the leaves that a tree lacks. The first ancestor is final, and has none. */
  private static IncrementalMerkle grow(IncrementalMerkle tree, List<BlockRef> refs) {
    var out = new ByteWriter(48);
    for (int i = (int) tree.mask() + 1; i < refs.size(); i++) {
      BlockRef ref = refs.get(i);
      out.reset().writeUint32(ref.blockNum()).writeBlockTimestamp(ref.timestamp());
      out.writeDigest(ref.finalityDigest()).writeBlockTimestamp(refs.get(i - 1).timestamp());
      tree = tree.append(out.digest());
    }
    return tree;
  }

  private boolean isConsistent() {
    if (links.isEmpty() || blockNum() - lastFinalNum() != refs.size()) {
      return false;
    }
    for (int i = 1; i < links.size(); i++) {
      Link before = links.get(i - 1);
      Link link = links.get(i);
      if (link.source() != before.source() + 1
          || link.target() < before.target()
          || link.target() >= link.source()) {
        return false;
      }
    }
    for (int i = 0; i < refs.size(); i++) {
      if (refs.get(i).blockNum() != lastFinalNum() + i) {
        return false;
      }
    }
    long firstSource = links.getFirst().source();
    return lastFinalNum() <= firstSource && firstSource <= links.getLast().target();
  }
}
