package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalityTree;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** nodeos's {@code fork_db.dat}, in which it keeps its reversible blocks while it is stopped. */
public final class ForkDbFile {
  private static final long MAGIC = 0x30510FDB;
  private static final long VERSION = 3;
  private static final long LEAP_VERSION = 1;
  private static final long USES_DPOS = 0;
  private static final long USES_SAVANNA = 1;
  private static final int WEAK_BALLOT_SIZE = 36;

  /** A reversible block and the state that its header gives. */
  public record Entry(SignedBlock block, BlockState state) {}

  private ForkDbFile() {}

  /**
   * The blocks of every branch, parents first.
   *
   * @throws ChainException if the bytes are not such a file of EOSIO 2.0, of Leap, or of Spring
   *     since 1.0.1
   */
  public static List<SignedBlock> blocksIn(byte[] content) {
    var in = new ByteReader(content);
    if (in.readUint32() != MAGIC) {
      throw ErrorCode.FORK_DATABASE.because("it does not begin as a fork database does");
    }
    long version = in.readUint32();
    var blocks = new ArrayList<SignedBlock>();
    if (version == LEAP_VERSION) {
      DposCodec.read(in); // The root, which has no block.
      in.readList(ForkDbFile::readLeap).forEach(block -> block.ifPresent(blocks::add));
    } else if (version == VERSION) {
      in.skip(Integer.BYTES);
      readTree(in, ForkDbFile::readDpos, blocks);
      readTree(in, ForkDbFile::readSavanna, blocks);
    } else {
      throw ErrorCode.FORK_DATABASE.because(
          "it is of version " + version + ", and only 1 and 3 can be read");
    }
    return blocks.stream()
        .distinct()
        .sorted(Comparator.comparingLong(SignedBlock::blockNum))
        .toList();
  }

  /** nodeos keeps a tree for each protocol: an id, then the root, then the other blocks. */
  private static void readTree(
      ByteReader in, Function<ByteReader, Optional<SignedBlock>> entry, List<SignedBlock> blocks) {
    if (in.readBool()) {
      in.skip(Digest.SIZE);
      entry.apply(in).ifPresent(blocks::add);
      in.readList(entry).forEach(block -> block.ifPresent(blocks::add));
    }
  }

  private static Optional<SignedBlock> readLeap(ByteReader in) {
    DposCodec.read(in);
    Optional<SignedBlock> block = in.readOptional(SignedBlock::read);
    in.readBool(); // Whether it has been validated.
    return block;
  }

  private static Optional<SignedBlock> readDpos(ByteReader in) {
    Optional<SignedBlock> block = readLeap(in);
    in.readOptional(ByteReader::readDigest);
    return block;
  }

  private static Optional<SignedBlock> readSavanna(ByteReader in) {
    SavannaCodec.read(in);
    Optional<SignedBlock> block = in.readOptional(SignedBlock::read);
    in.skip(Digest.SIZE + WEAK_BALLOT_SIZE);
    in.readOptional(FinalizerPolicy::read);
    in.readOptional(FinalizerPolicy::read);
    skipTally(in);
    if (in.readBool()) {
      skipTally(in);
    }
    in.readOptional(FinalityTree::read);
    in.readBool();
    return block;
  }

  private static void skipTally(ByteReader in) {
    in.readOptional(QcSignature::read);
    in.skip(5 * Long.BYTES);
    for (int side = 0; side < 2; side++) {
      VoteBitset.read(in);
      in.skip(in.readBytesSize());
    }
  }

  /**
   * Blocks that nodeos is to execute again, over an irreversible root. None may be of the
   * transition to Savanna.
   */
  public static byte[] write(
      BlockState root, Optional<SignedBlock> rootBlock, List<Entry> entries) {
    boolean isSavanna = root instanceof SavannaState;
    if (Stream.concat(Stream.of(root), entries.stream().map(Entry::state))
        .anyMatch(state -> !isSavanna && state.finality() != null)) {
      throw ErrorCode.FORK_DATABASE.because(
          "the chain is moving to Savanna; run the node until that is irreversible, and try again");
    }
    var out =
        new ByteWriter()
            .writeUint32(MAGIC)
            .writeUint32(VERSION)
            .writeUint32(isSavanna ? USES_SAVANNA : USES_DPOS);
    if (isSavanna) {
      out.writeBool(false);
    }
    out.writeBool(true).writeDigest(isSavanna ? root.id() : Digest.ZERO);
    writeEntry(out, root, rootBlock, true);
    out.writeList(
        entries, (to, entry) -> writeEntry(to, entry.state(), Optional.of(entry.block()), false));
    if (!isSavanna) {
      out.writeBool(false);
    }
    return out.toArray();
  }

  private static void writeEntry(
      ByteWriter out, BlockState state, Optional<SignedBlock> block, boolean isRoot) {
    switch (state) {
      case DposState dpos -> {
        DposCodec.write(dpos, out);
        out.writeOptional(block).writeBool(isRoot).writeBool(false);
      }
      case SavannaState savanna -> {
        SavannaCodec.write(savanna, out);
        VotingPolicies votingPolicies = savanna.votingPolicies();
        out.writeOptional(block)
            .writeDigest(savanna.finalityDigest())
            .writeRaw(VotingPolicies.ballot(savanna.finalityDigest(), false));
        writeEmptyTally(
            out.writeBool(true)
                .write(votingPolicies.active())
                .writeOptional(votingPolicies.pending()),
            votingPolicies.active());
        out.writeOptional(votingPolicies.pending(), ForkDbFile::writeEmptyTally);
        out.writeOptional(isRoot ? Optional.of(savanna.requireTree()) : Optional.empty())
            .writeBool(isRoot);
      }
    }
  }

  private static void writeEmptyTally(ByteWriter out, FinalizerPolicy policy) {
    long spareWeight =
        policy.finalizers().stream().mapToLong(FinalizerAuthority::weight).sum()
            - policy.threshold();
    out.writeBool(false)
        .writeUint64(policy.threshold())
        .writeUint64(spareWeight)
        .writeRaw(new byte[3 * Long.BYTES]);
    for (int side = 0; side < 2; side++) {
      out.write(VoteBitset.of(policy.finalizers().size(), new BitSet())).write(BlsSignature.ZERO);
    }
  }
}
