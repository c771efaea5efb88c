package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Optional;

/** Proof that a quorum of the active policy, and of any pending one, voted for a block. */
public record QuorumCertificate(
    long blockNum, QcSignature activePolicySig, Optional<QcSignature> pendingPolicySig)
    implements Packable {

  public static QuorumCertificate read(ByteReader in) {
    return new QuorumCertificate(
        in.readUint32(), QcSignature.read(in), in.readOptional(QcSignature::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(blockNum).write(activePolicySig).writeOptional(pendingPolicySig);
  }

  public boolean isStrong() {
    return activePolicySig.isStrong() && pendingPolicySig.map(QcSignature::isStrong).orElse(true);
  }

  public QcClaim toClaim() {
    return new QcClaim(blockNum, isStrong());
  }
}
