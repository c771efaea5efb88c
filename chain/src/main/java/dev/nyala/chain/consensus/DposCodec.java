package dev.nyala.chain.consensus;

import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.LegacyIncrementalMerkle;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.util.List;

/** The DPoS side of a state, as snapshots and {@code fork_db.dat} hold it. */
final class DposCodec {
  private DposCodec() {}

  static void write(DposState state, ByteWriter out) {
    DposConfirmations confirmations = state.confirmations();
    DposSchedules schedules = state.schedules();
    out.writeUint32(state.blockNum());
    out.writeUint32(confirmations.proposedNum()).writeUint32(confirmations.irreversibleNum());
    out.write(schedules.active()).write(state.ancestors());
    out.write(confirmations.lastProduced()).write(confirmations.lastImplied());
    out.write(state.signingAuthority()).writeBytes(confirmations.missing());
    out.writeDigest(state.id()).write(state.header()).write(state.signing().first());
    out.writeUint32(schedules.pendingSince())
        .writeDigest(schedules.pendingHash())
        .write(schedules.pending());
    BlockStateCodec.writeFeatures(state.features(), out);
    out.writeList(state.signing().additional());
  }

  /** Reads the state without any twin, which is stored apart. */
  static DposState read(ByteReader in) {
    return read(in, false);
  }

  /** Reads the form from before producers could have several keys. */
  static DposState readSingleKeyed(ByteReader in) {
    return read(in, true);
  }

  private static DposState read(ByteReader in, boolean singleKeyed) {
    long blockNum = in.readUint32();
    long proposedNum = in.readUint32();
    long irreversibleNum = in.readUint32();
    ProducerAuthoritySchedule active = readSchedule(in, singleKeyed);
    var ancestors = LegacyIncrementalMerkle.read(in);
    var lastProduced = BlockNumsByProducer.read(in);
    var lastImplied = BlockNumsByProducer.read(in);
    var authority =
        singleKeyed ? BlockSigningAuthority.of(PublicKey.read(in)) : BlockSigningAuthority.read(in);
    var confirmations =
        new DposConfirmations(
            proposedNum, irreversibleNum, lastProduced, lastImplied, in.readBytes());
    Digest id = in.readDigest();
    var signed = SignedBlockHeader.read(in);
    long pendingSince = in.readUint32();
    Digest pendingHash = in.readDigest();
    var schedules =
        new DposSchedules(active, readSchedule(in, singleKeyed), pendingSince, pendingHash);
    FeatureSet features = BlockStateCodec.readFeatures(in);
    List<Signature> additional = singleKeyed ? List.of() : in.readList(Signature::read);
    if (blockNum != id.blockNum() || !id.equals(signed.header().id())) {
      throw BlockStateCodec.damaged("has a header that does not match its id");
    }
    var signing = new DposState.Signing(authority, signed.producerSignature(), additional);
    return new DposState(
        id, signed.header(), features, signing, schedules, confirmations, ancestors, null);
  }

  private static ProducerAuthoritySchedule readSchedule(ByteReader in, boolean singleKeyed) {
    return singleKeyed
        ? ProducerSchedule.read(in).toAuthoritySchedule()
        : ProducerAuthoritySchedule.read(in);
  }
}
