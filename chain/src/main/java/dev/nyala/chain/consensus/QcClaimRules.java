package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityTree;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.block.QuorumCertificate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a Savanna block may claim of its ancestors, and the proof that it owes. */
final class QcClaimRules {
  private QcClaimRules() {}

  /**
   * Returns the proof of a new claim, its signatures not yet verified; null for a repeated claim.
   */
  static @Nullable VerifiableQc check(
      SavannaState parent, QcClaim claim, Optional<QuorumCertificate> proof) {
    QcClaim before = parent.core().latestClaim();
    if (claim.compareTo(before) < 0) {
      throw ErrorCode.INVALID_QC_CLAIM.because(
          "the block makes " + describe(claim) + " after its parent made " + describe(before));
    }
    if (claim.blockNum() > parent.blockNum()) {
      throw ErrorCode.INVALID_QC_CLAIM.because(
          "the block makes " + describe(claim) + ", which is no ancestor");
    }
    if (claim.equals(before)) {
      if (proof.isPresent()) {
        throw ErrorCode.INVALID_QC_CLAIM.because(
            "a block that repeats its parent's claim may not carry a certificate");
      }
      return null;
    }
    QuorumCertificate qc =
        proof
            .filter(candidate -> candidate.toClaim().equals(claim))
            .orElseThrow(
                () ->
                    ErrorCode.BLOCK_VALIDATE.because(
                        "the block makes "
                            + describe(claim)
                            + " without a certificate for just that"));
    BlockRef voted =
        claim.blockNum() == parent.blockNum() ? parent.ref() : parent.core().ref(claim.blockNum());
    return new VerifiableQc(qc, voted, parent.finalizers().votingPoliciesOf(voted));
  }

  /** Checks the header's root of the finality tree, as far as that can be known at this point. */
  static void checkFinalityRoot(SavannaState parent, QcClaim claim, Digest root) {
    FinalityTree tree = parent.tree();
    boolean sound =
        tree == null
            ? root.isZero() == parent.core().isGenesisNum(claim.blockNum())
            : root.equals(tree.rootFor(claim.blockNum(), parent.core()));
    if (!sound) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          root + " is not the root of the finality tree at block " + claim.blockNum());
    }
  }

  private static String describe(QcClaim claim) {
    return (claim.isStrongQc() ? "a strong" : "a weak") + " claim on block " + claim.blockNum();
  }
}
