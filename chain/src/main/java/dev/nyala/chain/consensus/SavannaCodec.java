package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.finality.FinalizerPolicies;
import dev.nyala.chain.consensus.finality.ProposerPolicies;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProposerPolicy;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/**
 * The Savanna side of a state without its finality tree, as snapshots and {@code fork_db.dat} hold
 * it.
 */
final class SavannaCodec {
  private SavannaCodec() {}

  static void write(SavannaState state, ByteWriter out) {
    FinalizerPolicies finalizers = state.finalizers();
    ProposerPolicies proposers = state.proposers();
    out.writeDigest(state.id()).write(state.header());
    BlockStateCodec.writeFeatures(state.features(), out);
    out.write(state.core()).writeBool(true).write(finalizers.active());
    out.writeBool(true).write(proposers.active());
    out.writeOptional(proposers.proposed()).writeOptional(proposers.pending());
    out.writeList(finalizers.proposed()).writeOptional(finalizers.pending());
    out.writeOptional(finalizers.retired()).writeUint32(finalizers.generation());
    out.writeDigest(finalizers.lastPendingDigest())
        .writeBlockTimestamp(finalizers.lastPendingSince());
  }

  static SavannaState read(ByteReader in) {
    Digest id = in.readDigest();
    BlockHeader header = BlockHeader.read(in);
    FeatureSet features = BlockStateCodec.readFeatures(in);
    FinalityCore core = FinalityCore.read(in);
    FinalizerPolicy active = BlockStateCodec.required(in, "finalizers", FinalizerPolicy::read);
    var proposers =
        new ProposerPolicies(
            BlockStateCodec.required(in, "producers", ProposerPolicy::read),
            in.readOptional(ProposerPolicy::read),
            in.readOptional(ProposerPolicy::read));
    var finalizers =
        new FinalizerPolicies(
            active,
            in.readList(FinalizerPolicies.Staged::read),
            in.readOptional(FinalizerPolicies.Staged::read),
            in.readOptional(FinalizerPolicy::read),
            in.readUint32(),
            in.readDigest(),
            in.readBlockTimestamp());
    if (core.blockNum() != id.blockNum() || !id.equals(header.id())) {
      throw BlockStateCodec.damaged("has a header that does not match its id");
    }
    return new SavannaState(id, header, features, core, finalizers, proposers, null);
  }
}
