package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.LegacyIncrementalMerkle;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProducerKey;
import dev.nyala.protocol.block.ProducerSchedule;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.genesis.Genesis;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The state of a block made under DPoS. Those of the {@link SavannaTransition} carry a Savanna
 * twin.
 */
public final class DposState extends BlockState {
  private static final Name FIRST_PRODUCER = Name.of("eosio");

  private final Signing signing;
  private final DposSchedules schedules;
  private final DposConfirmations confirmations;
  private final LegacyIncrementalMerkle ancestors;
  private final @Nullable SavannaTransition transition;

  /** Who may sign a block, and the signatures that it came with, which snapshots keep. */
  record Signing(BlockSigningAuthority authority, Signature first, List<Signature> additional) {}

  DposState(
      Digest id,
      BlockHeader header,
      FeatureSet features,
      Signing signing,
      DposSchedules schedules,
      DposConfirmations confirmations,
      LegacyIncrementalMerkle ancestors,
      @Nullable SavannaTransition transition) {
    super(id, header, features);
    this.signing = signing;
    this.schedules = schedules;
    this.confirmations = confirmations;
    this.ancestors = ancestors;
    this.transition = transition;
  }

  /** Block 1, which nobody signs. It commits to the chain's id. */
  public static SignedBlock genesisBlock(Genesis genesis) {
    var header =
        new BlockHeader(
            BlockTimestamp.of(genesis.initialTimestamp()),
            Name.EMPTY,
            1,
            Digest.ZERO,
            Digest.ZERO,
            genesis.chainId(),
            0,
            Optional.empty(),
            List.of());
    return new SignedBlock(header, Signature.K1.EMPTY, List.of(), List.of());
  }

  static DposState first(Genesis genesis) {
    SignedBlock block = genesisBlock(genesis);
    var schedule =
        new ProducerSchedule(0, List.of(new ProducerKey(FIRST_PRODUCER, genesis.initialKey())));
    var signing =
        new Signing(new BlockSigningAuthority(0, List.of()), Signature.K1.EMPTY, List.of());
    return new DposState(
        block.id(),
        block.header(),
        FeatureSet.NONE,
        signing,
        DposSchedules.of(schedule),
        DposConfirmations.NONE,
        LegacyIncrementalMerkle.EMPTY,
        null);
  }

  /**
   * During the transition this stops at Savanna's first block: only votes make later ones final.
   */
  @Override
  public long irreversibleNum() {
    return transition == null
        ? dposIrreversibleNum()
        : Math.min(dposIrreversibleNum(), transition.genesisNum());
  }

  public long dposIrreversibleNum() {
    return confirmations.irreversibleNum();
  }

  @Override
  public ProducerAuthoritySchedule activeSchedule() {
    return leadsToSavanna() ? requireFinality().activeSchedule() : schedules.active();
  }

  @Override
  public Optional<ProducerAuthoritySchedule> pendingSchedule() {
    return schedules.hasPending() && !leadsToSavanna()
        ? Optional.of(schedules.pending())
        : Optional.empty();
  }

  /**
   * The pending schedule as DPoS stores it: with no producers, and the active version, if there is
   * none.
   */
  public ProducerAuthoritySchedule pendingOrEmpty() {
    return schedules.pending();
  }

  @Override
  public ProducerAuthority scheduledProducer(BlockTimestamp time) {
    return Rounds.producerAt(activeSchedule(), time);
  }

  @Override
  public @Nullable SavannaState finality() {
    return transition == null ? null : transition.twin();
  }

  @Override
  public boolean leadsToSavanna() {
    return transition != null && dposIrreversibleNum() >= transition.genesisNum();
  }

  @Override
  public @Nullable VerifiableQc certificate() {
    return null;
  }

  @Override
  public BlockSigningAuthority signingAuthority() {
    return signing.authority();
  }

  @Override
  public Digest signingDigest() {
    return Digest.ofPair(
        Digest.ofPair(header().digest(), ancestors.root()), schedules.pendingHash());
  }

  Signing signing() {
    return signing;
  }

  DposSchedules schedules() {
    return schedules;
  }

  DposConfirmations confirmations() {
    return confirmations;
  }

  LegacyIncrementalMerkle ancestors() {
    return ancestors;
  }

  /** Whether schedules and signatures may have several keys, from this block's child on. */
  boolean hasWeightedKeys() {
    return features().has(Feature.WTMSIG_BLOCK_SIGNATURES);
  }

  DposState withTwin(SavannaState twin) {
    return new DposState(
        id(),
        header(),
        features(),
        signing,
        schedules,
        confirmations,
        ancestors,
        new SavannaTransition(twin, transition == null || transition.faithful()));
  }

  @Override
  BlockTimestamp activationTime(BlockTimestamp childTime) {
    return childTime;
  }

  @Override
  PendingBlockState planChild(BlockTimestamp time, int confirmed, List<Digest> newFeatures) {
    ProducerAuthority producer = scheduledProducer(time);
    long irreversibleNum = confirm(time, producer, confirmed).irreversibleNum();
    ProducerAuthoritySchedule schedule =
        schedules.isDue(irreversibleNum) ? schedules.pending() : schedules.active();
    return new PendingBlockState(
        this, time, producer, confirmed, newFeatures, schedule, irreversibleNum);
  }

  @Override
  DposState advance(
      Digest childId,
      SignedBlockHeader child,
      HeaderExtensions extensions,
      BlockExtensions attachments) {
    BlockHeader header = child.header();
    ProducerAuthority producer = scheduledProducer(header.timestamp());
    DposConfirmations confirmed = confirm(header.timestamp(), producer, header.confirmed());
    checkProducer(header, producer);
    checkVersionAndAttachments(header, attachments);
    DposSchedules nextSchedules = schedules.announce(header, extensions, hasWeightedKeys());
    if (schedules.isDue(confirmed.irreversibleNum())) {
      nextSchedules = schedules.promote();
      confirmed = confirmed.handOver(nextSchedules.active(), producer.producerName());
    }
    FeatureSet features = features().withDigests(extensions.protocolFeatures());
    SavannaTransition nextTransition =
        transition == null
            ? SavannaTransition.begin(childId, header, extensions, features, nextSchedules.active())
            : transition.next(childId, header, extensions);
    if (nextTransition != null && confirmed.irreversibleNum() >= nextTransition.genesisNum()) {
      nextTransition.checkEnd();
    }
    var signed =
        new Signing(
            producer.authority(), child.producerSignature(), attachments.additionalSignatures());
    return new DposState(
        childId,
        header,
        features,
        signed,
        nextSchedules,
        confirmed,
        ancestors.append(id()),
        nextTransition);
  }

  private DposConfirmations confirm(
      BlockTimestamp time, ProducerAuthority producer, int confirmed) {
    if (!time.isAfter(timestamp())) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          "a block at " + time + " cannot follow one at " + timestamp());
    }
    return confirmations.next(
        blockNum() + 1, producer.producerName(), confirmed, schedules.active().producers().size());
  }

  private void checkVersionAndAttachments(BlockHeader header, BlockExtensions attachments) {
    if (header.scheduleVersion() != schedules.active().version()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "the block names schedule "
              + header.scheduleVersion()
              + ", but "
              + schedules.active().version()
              + " is active");
    }
    if (attachments.certificate().isPresent()) {
      throw ErrorCode.BLOCK_VALIDATE.because("a DPoS block may not carry a quorum certificate");
    }
    if (!attachments.additionalSignatures().isEmpty() && !hasWeightedKeys()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "a block may have only one signature before WTMSIG_BLOCK_SIGNATURES");
    }
  }
}
