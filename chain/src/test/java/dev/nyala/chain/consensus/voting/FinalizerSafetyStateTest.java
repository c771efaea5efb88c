package dev.nyala.chain.consensus.voting;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.QcClaim;
import org.junit.jupiter.api.Test;

class FinalizerSafetyStateTest {
  /** A block with what a finalizer sees of its ancestry. */
  private record Block(BlockRef ref, FinalityCore core) {
    static final Block FIRST =
        new Block(refOf(10, 100), FinalityCore.genesis(10, new BlockTimestamp(100)));

    Block child(long slot, Block claimed) {
      boolean isStrong = !claimed.equals(FIRST);
      return new Block(
          refOf(ref.blockNum() + 1, slot),
          core.next(ref, new QcClaim(claimed.ref.blockNum(), isStrong)));
    }
  }

  private static final Block ROOT = Block.FIRST;
  private FinalizerSafetyState safety =
      new FinalizerSafetyState(BlockRef.NONE, ROOT.ref(), BlockTimestamp.ZERO);

  private static BlockRef refOf(long number, long slot) {
    Digest id = Digest.fromHex("%08x%056x".formatted(number, slot));
    return new BlockRef(id, new BlockTimestamp(slot), id, 1, 0);
  }

  @CanIgnoreReturnValue
  private VoteStrength vote(Block block) {
    FinalizerSafetyState.Decision decision = safety.decide(block.ref(), block.core());
    safety = decision.next();
    return decision.strength();
  }

  @Test
  void votesAreStrongAlongOneBranchAndTheLockFollowsTheClaims() {
    Block first = ROOT.child(101, ROOT);
    assertThat(vote(first)).isEqualTo(VoteStrength.STRONG);
    assertThat(vote(first.child(102, first))).isEqualTo(VoteStrength.STRONG);
    assertThat(safety.lock()).isEqualTo(first.ref());
  }

  @Test
  void noSlotIsVotedOnTwice() {
    Block block = ROOT.child(102, ROOT);
    vote(block);
    assertThat(vote(block)).isEqualTo(VoteStrength.ABSENT);
    assertThat(vote(ROOT.child(101, ROOT))).isEqualTo(VoteStrength.ABSENT);
  }

  @Test
  void votesStayWeakAfterASwitchUntilTheClaimPassesTheOtherBranch() {
    vote(ROOT.child(101, ROOT));
    Block other = ROOT.child(102, ROOT);
    Block second = other.child(103, ROOT);
    assertThat(vote(other)).isEqualTo(VoteStrength.WEAK);
    assertThat(vote(second)).isEqualTo(VoteStrength.WEAK);
    assertThat(vote(second.child(104, other))).isEqualTo(VoteStrength.STRONG);
  }

  @Test
  void theLockForbidsAnotherBranchUntilThatHasALaterCertificate() {
    Block locked = ROOT.child(101, ROOT);
    vote(locked.child(102, locked));
    Block other = ROOT.child(103, ROOT);
    assertThat(vote(other)).isEqualTo(VoteStrength.ABSENT);
    assertThat(vote(other.child(104, other))).isEqualTo(VoteStrength.STRONG);
  }

  @Test
  void aFinalizerWithNoLockDoesNotVote() {
    safety = FinalizerSafetyState.UNSET;
    assertThat(vote(ROOT.child(101, ROOT))).isEqualTo(VoteStrength.ABSENT);
  }

  @Test
  void aVoteSeenInACertificateCountsOnlyIfItIsNewerThanBothRecords() {
    Block first = ROOT.child(101, ROOT);
    Block second = first.child(102, first);
    assertThat(safety.afterSeeingOwnVote(first.ref(), first.core())).isEqualTo(safety);
    assertThat(safety.afterSeeingOwnVote(second.ref(), second.core()))
        .isEqualTo(new FinalizerSafetyState(second.ref(), first.ref(), BlockTimestamp.ZERO));
    vote(ROOT.child(103, ROOT));
    assertThat(safety.afterSeeingOwnVote(second.ref(), second.core())).isEqualTo(safety);
  }
}
