package dev.nyala.chain.consensus;

import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.FinalityExtension;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.QcClaim;
import org.jspecify.annotations.Nullable;

/**
 * The way from DPoS to Savanna. It begins with the block that sets the first finalizers, Savanna's
 * <em>genesis</em>, and ends with the <em>critical</em> block, in which DPoS makes that one
 * irreversible. Each block on the way has a twin, which is what Savanna would have made of it.
 *
 * @param faithful false once a block came from another producer than its twin's schedule names
 */
record SavannaTransition(SavannaState twin, boolean faithful) {

  /** Begins the transition in {@code header}, if it has a finality extension. */
  static @Nullable SavannaTransition begin(
      Digest id,
      BlockHeader header,
      HeaderExtensions extensions,
      FeatureSet features,
      ProducerAuthoritySchedule schedule) {
    if (extensions.finality().isEmpty()) {
      return null;
    }
    FinalityExtension finality = extensions.finality().get();
    checkClaim(finality, id.blockNum());
    FinalizerPolicy policy =
        finality
            .newFinalizerPolicyDiff()
            .map(FinalizerPolicy.EMPTY::apply)
            .orElse(FinalizerPolicy.EMPTY);
    if (policy.generation() != 1) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          "the first block of the transition must bring finalizer policy 1");
    }
    return new SavannaTransition(SavannaState.first(id, header, features, policy, schedule), true);
  }

  long genesisNum() {
    return twin.core().lastFinalNum();
  }

  SavannaTransition next(Digest id, BlockHeader header, HeaderExtensions extensions) {
    FinalityExtension finality =
        extensions
            .finality()
            .orElseThrow(
                () ->
                    ErrorCode.BLOCK_VALIDATE.because(
                        "a block of the transition has no finality extension"));
    checkClaim(finality, genesisNum());
    if (finality.newFinalizerPolicyDiff().isPresent()) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          "only the first block of the transition may bring finalizers");
    }
    boolean sameProducer =
        twin.scheduledProducer(header.timestamp()).producerName().equals(header.producer());
    return new SavannaTransition(
        twin.follow(id, header, extensions.protocolFeatures(), finality, null),
        faithful && sameProducer);
  }

  /** nodeos makes the twins only at the critical block, so that is the block which it refuses. */
  void checkEnd() {
    if (!faithful) {
      throw ErrorCode.WRONG_PRODUCER.because(
          "the producer schedule changed during the transition to Savanna");
    }
  }

  private static void checkClaim(FinalityExtension finality, long genesisNum) {
    if (finality.newProposerPolicyDiff().isPresent()) {
      throw ErrorCode.BLOCK_VALIDATE.because("a block of the transition may not propose producers");
    }
    if (!finality.qcClaim().equals(new QcClaim(genesisNum, false))) {
      throw ErrorCode.INVALID_QC_CLAIM.because(
          "a block of the transition must make a weak claim on block " + genesisNum);
    }
  }
}
