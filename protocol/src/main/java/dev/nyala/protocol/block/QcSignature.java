package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.Optional;

/** The votes of one finalizer policy on one block, with their aggregated signature. */
public record QcSignature(
    Optional<VoteBitset> strongVotes, Optional<VoteBitset> weakVotes, BlsSignature sig)
    implements Packable {

  public static QcSignature read(ByteReader in) {
    return new QcSignature(
        in.readOptional(VoteBitset::read),
        in.readOptional(VoteBitset::read),
        BlsSignature.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeOptional(strongVotes).writeOptional(weakVotes).write(sig);
  }

  /** The mere presence of a weak set, even an empty one, makes the signature weak. */
  public boolean isStrong() {
    return weakVotes.isEmpty();
  }
}
