package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalizerPolicies;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalityExtension;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.FinalizerPolicyDiff;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerKey;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.block.ProposerPolicy;
import dev.nyala.protocol.block.ProposerPolicyDiff;
import dev.nyala.protocol.block.QcClaim;
import java.util.ArrayList;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one header that an executed block can have. Producers sign it; validators compare with it.
 */
final class ExpectedHeader {
  private ExpectedHeader() {}

  /**
   * Builds the header.
   *
   * @param claim the block's claim under Savanna; null repeats the parent's
   */
  static BlockHeader build(
      PendingBlockState plan,
      BlockEffects effects,
      Digest transactionRoot,
      @Nullable QcClaim claim) {
    return switch (plan.parent()) {
      case DposState parent -> dpos(parent, plan, effects, transactionRoot);
      case SavannaState parent ->
          savanna(
              parent,
              plan,
              effects,
              transactionRoot,
              claim == null ? parent.core().latestClaim() : claim);
    };
  }

  /** Names the first field in which a received header departs from the expected one. */
  static String difference(BlockHeader received, BlockHeader expected) {
    if (!received.actionMroot().equals(expected.actionMroot())) {
      return "action_mroot is " + received.actionMroot() + ", not " + expected.actionMroot();
    }
    if (received.confirmed() != expected.confirmed()) {
      return "confirmed is " + received.confirmed() + ", not " + expected.confirmed();
    }
    return received.newProducers().equals(expected.newProducers())
        ? "its extensions announce other producers or finalizers, or are not packed in the shortest"
            + " form"
        : "it announces another producer schedule";
  }

  private static BlockHeader dpos(
      DposState parent, PendingBlockState plan, BlockEffects effects, Digest transactionRoot) {
    // Proposing finalizers calls off a schedule that this very block would have announced.
    Optional<ProducerAuthoritySchedule> announced =
        effects.proposedFinalizers() == null
            ? Optional.ofNullable(effects.promotedSchedule())
            : Optional.empty();
    boolean inExtension = parent.hasWeightedKeys();
    var extensions =
        new HeaderExtensions(
            plan.newFeatures(),
            inExtension ? announced : Optional.empty(),
            transitionExtension(parent, effects));
    return new BlockHeader(
        plan.timestamp(),
        plan.producer().producerName(),
        plan.confirmed(),
        parent.id(),
        transactionRoot,
        effects.requireLegacyActionRoot(),
        parent.schedules().active().version(),
        inExtension ? Optional.empty() : announced.map(ExpectedHeader::withSingleKeys),
        extensions.encode());
  }

  private static Optional<FinalityExtension> transitionExtension(
      DposState parent, BlockEffects effects) {
    SavannaState twin = parent.finality();
    if (twin != null) {
      return Optional.of(
          new FinalityExtension(twin.core().latestClaim(), Optional.empty(), Optional.empty()));
    }
    return finalizerDiff(FinalizerPolicy.EMPTY, 1, effects)
        .map(
            diff ->
                new FinalityExtension(
                    new QcClaim(parent.blockNum() + 1, false),
                    Optional.of(diff),
                    Optional.empty()));
  }

  private static BlockHeader savanna(
      SavannaState parent,
      PendingBlockState plan,
      BlockEffects effects,
      Digest transactionRoot,
      QcClaim claim) {
    FinalizerPolicies finalizers = parent.finalizers();
    var finality =
        new FinalityExtension(
            claim,
            finalizerDiff(finalizers.latest(), finalizers.generation() + 1, effects),
            proposerDiff(parent.proposers().latest(), plan.timestamp(), effects));
    var extensions =
        new HeaderExtensions(plan.newFeatures(), Optional.empty(), Optional.of(finality));
    return new BlockHeader(
        plan.timestamp(),
        plan.producer().producerName(),
        0,
        parent.id(),
        transactionRoot,
        parent.requireTree().rootFor(claim.blockNum(), parent.core()),
        BlockHeader.SAVANNA_SCHEDULE_VERSION,
        Optional.empty(),
        extensions.encode());
  }

  private static Optional<FinalizerPolicyDiff> finalizerDiff(
      FinalizerPolicy latest, long generation, BlockEffects effects) {
    return Optional.ofNullable(effects.proposedFinalizers())
        .map(
            policy ->
                latest.diffTo(
                    new FinalizerPolicy(generation, policy.threshold(), policy.finalizers())));
  }

  private static Optional<ProposerPolicyDiff> proposerDiff(
      ProposerPolicy latest, BlockTimestamp time, BlockEffects effects) {
    ProducerAuthoritySchedule before = latest.proposerSchedule();
    return Optional.ofNullable(effects.proposedProducers())
        .filter(producers -> !producers.equals(before.producers()))
        .map(producers -> new ProducerAuthoritySchedule(before.version() + 1, producers))
        .map(schedule -> latest.diffTo(new ProposerPolicy(time, schedule)));
  }

  private static ProducerSchedule withSingleKeys(ProducerAuthoritySchedule schedule) {
    var producers = new ArrayList<ProducerKey>();
    for (ProducerAuthority producer : schedule.producers()) {
      BlockSigningAuthority authority = producer.authority();
      if (authority.keys().size() != 1
          || authority.keys().getFirst().weight() != authority.threshold()) {
        throw ErrorCode.PRODUCER_SCHEDULE.because(
            producer.producerName() + " must have a single key before WTMSIG_BLOCK_SIGNATURES");
      }
      producers.add(new ProducerKey(producer.producerName(), authority.keys().getFirst().key()));
    }
    return new ProducerSchedule(schedule.version(), producers);
  }
}
