package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.finality.FinalityData;
import dev.nyala.chain.consensus.finality.FinalizerPolicies;
import dev.nyala.chain.consensus.finality.ProposerPolicies;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteWriter;
import java.security.MessageDigest;

/**
 * The digest that finalizers sign, with two of its inputs. It is hashed in layers, so that a proof
 * for a light client need open only those that it speaks of.
 */
record FinalityDigests(Digest base, Digest reversibleBlocks, Digest finality) {

  static FinalityDigests of(
      BlockHeader header,
      FeatureSet features,
      FinalityCore core,
      FinalizerPolicies finalizers,
      ProposerPolicies proposers) {
    var out = new ByteWriter(4096).write(header);
    MessageDigest hash = Digest.newSha256();
    hash.update(out.unsafeArray(), 0, out.size());
    core.hashInto(hash);
    out.reset().writeList(finalizers.proposed()).writeOptional(finalizers.pending());
    out.write(proposers.active())
        .writeOptional(proposers.proposed())
        .writeOptional(proposers.pending());
    out.writeList(features.sortedDigests(), ByteWriter::writeDigest);
    hash.update(out.unsafeArray(), 0, out.size());
    Digest base = Digest.finish(hash);

    Digest reversibleBlocks = core.reversibleBlocksRoot();
    BlockRef claimed = core.claimedRef();
    out.reset().writeDigest(reversibleBlocks).writeUint32(core.latestClaim().blockNum());
    out.writeDigest(claimed.finalityDigest()).writeBlockTimestamp(claimed.timestamp());
    Digest violationLayer = out.writeBlockTimestamp(header.timestamp()).writeDigest(base).digest();

    out.reset()
        .writeDigest(finalizers.lastPendingDigest())
        .writeBlockTimestamp(finalizers.lastPendingSince());
    Digest policyLayer = out.writeDigest(violationLayer).digest();

    out.reset().writeUint32(FinalityData.MAJOR_VERSION).writeUint32(FinalityData.MINOR_VERSION);
    out.writeUint32(finalizers.active().generation())
        .writeUint32(finalizers.lastPending().generation());
    out.writeDigest(header.isProperSavanna() ? header.actionMroot() : Digest.ZERO);
    return new FinalityDigests(base, reversibleBlocks, out.writeDigest(policyLayer).digest());
  }
}
