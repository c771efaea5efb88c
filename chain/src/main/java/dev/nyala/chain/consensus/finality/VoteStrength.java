package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.VoteBitset;
import java.util.Optional;

/** How a finalizer voted on a block. */
public enum VoteStrength {
  ABSENT,
  WEAK,
  STRONG;

  /** The vote of the finalizer at {@code index} of the signature's policy. */
  public static VoteStrength in(QcSignature signature, int index) {
    if (has(signature.strongVotes(), index)) {
      return STRONG;
    }
    return has(signature.weakVotes(), index) ? WEAK : ABSENT;
  }

  static boolean has(Optional<VoteBitset> votes, int index) {
    return votes.isPresent() && votes.get().get(index);
  }
}
