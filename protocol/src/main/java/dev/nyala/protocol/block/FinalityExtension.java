package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Optional;

/** The header extension of every Savanna block: its claim, and any policies it proposes. */
public record FinalityExtension(
    QcClaim qcClaim,
    Optional<FinalizerPolicyDiff> newFinalizerPolicyDiff,
    Optional<ProposerPolicyDiff> newProposerPolicyDiff)
    implements Packable {
  public static final int TYPE = 2;

  public static FinalityExtension read(ByteReader in) {
    return new FinalityExtension(
        QcClaim.read(in),
        in.readOptional(FinalizerPolicyDiff::read),
        in.readOptional(ProposerPolicyDiff::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.write(qcClaim).writeOptional(newFinalizerPolicyDiff).writeOptional(newProposerPolicyDiff);
  }
}
