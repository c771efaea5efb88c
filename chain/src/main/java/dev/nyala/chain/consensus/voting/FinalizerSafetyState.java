package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * What a finalizer must remember so that it never helps to finalize two conflicting blocks.
 *
 * @param lock it votes only for descendants of this block, unless a later one has a certificate
 * @param otherBranchTime the time of its last vote on a branch that it has since left; zero if none
 *     matters
 */
public record FinalizerSafetyState(BlockRef lastVote, BlockRef lock, BlockTimestamp otherBranchTime)
    implements Packable {
  /** Casts no vote. */
  public static final FinalizerSafetyState UNSET =
      new FinalizerSafetyState(BlockRef.NONE, BlockRef.NONE, BlockTimestamp.ZERO);

  /** A vote, and what must be on disk before anyone sees it. */
  public record Decision(VoteStrength strength, FinalizerSafetyState next) {}

  @Override
  public void write(ByteWriter out) {
    lastVote.writeShort(out);
    lock.writeShort(out);
    out.writeBlockTimestamp(otherBranchTime);
  }

  boolean isUnset() {
    return lastVote.isNone() && lock.isNone();
  }

  public Decision decide(BlockRef block, FinalityCore core) {
    BlockTimestamp claimed = core.claimedTimestamp();
    boolean isNewer = lastVote.isNone() || block.timestamp().isAfter(lastVote.timestamp());
    boolean lockAllows =
        !lock.isNone() && (claimed.isAfter(lock.timestamp()) || core.descendsFrom(lock.blockId()));
    if (!isNewer || !lockAllows) {
      return new Decision(VoteStrength.ABSENT, this);
    }

    // A strong vote vouches for all the time since the claimed block: no vote elsewhere may lie in
    // it.
    BlockTimestamp votedElsewhere =
        core.descendsFrom(lastVote.blockId()) ? otherBranchTime : lastVote.timestamp();
    if (lastVote.timestamp().isAfter(claimed) && votedElsewhere.isAfter(claimed)) {
      return new Decision(VoteStrength.WEAK, new FinalizerSafetyState(block, lock, votedElsewhere));
    }
    return new Decision(
        VoteStrength.STRONG,
        new FinalizerSafetyState(
            block,
            claimed.isAfter(lock.timestamp()) ? core.claimedRef() : lock,
            BlockTimestamp.ZERO));
  }

  /**
   * Takes in a strong vote that this key cast elsewhere, as a standby node learns of it from a
   * certificate.
   */
  FinalizerSafetyState afterSeeingOwnVote(BlockRef block, FinalityCore core) {
    BlockRef claimed = core.claimedRef();
    boolean isNews =
        claimed.timestamp().isAfter(lock.timestamp())
            && block.timestamp().isAfter(lastVote.timestamp());
    return isNews ? new FinalizerSafetyState(block, claimed, BlockTimestamp.ZERO) : this;
  }
}
