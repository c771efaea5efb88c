package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.finality.FinalityData;
import dev.nyala.chain.consensus.finality.FinalityTree;
import dev.nyala.chain.consensus.finality.FinalizerPolicies;
import dev.nyala.chain.consensus.finality.ProposerPolicies;
import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalityExtension;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProposerPolicy;
import dev.nyala.protocol.block.SignedBlockHeader;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The state of a block made under Savanna, or the twin of a block of the {@link SavannaTransition}.
 */
public final class SavannaState extends BlockState {
  private final FinalityCore core;
  private final FinalizerPolicies finalizers;
  private final ProposerPolicies proposers;
  private final @Nullable VerifiableQc certificate;
  private final FinalityDigests digests;
  private final @Nullable FinalityTree tree;
  private final Digest actionRoot;

  SavannaState(
      Digest id,
      BlockHeader header,
      FeatureSet features,
      FinalityCore core,
      FinalizerPolicies finalizers,
      ProposerPolicies proposers,
      @Nullable VerifiableQc certificate) {
    super(id, header, features);
    this.core = core;
    this.finalizers = finalizers;
    this.proposers = proposers;
    this.certificate = certificate;
    digests = FinalityDigests.of(header, features, core, finalizers, proposers);
    tree = null;
    actionRoot = Digest.ZERO;
  }

  private SavannaState(SavannaState source, FinalityTree tree, Digest actionRoot) {
    super(source.id(), source.header(), source.features());
    core = source.core;
    finalizers = source.finalizers;
    proposers = source.proposers;
    certificate = source.certificate;
    digests = source.digests;
    this.tree = tree;
    this.actionRoot = actionRoot;
  }

  static SavannaState first(
      Digest id,
      BlockHeader header,
      FeatureSet features,
      FinalizerPolicy policy,
      ProducerAuthoritySchedule schedule) {
    return new SavannaState(
        id,
        header,
        features,
        FinalityCore.genesis(id.blockNum(), header.timestamp()),
        FinalizerPolicies.of(policy, header.timestamp()),
        ProposerPolicies.of(schedule),
        null);
  }

  /**
   * The state as if Savanna had begun in this block, under these validators. No other node follows
   * a chain that goes on from it.
   */
  public static SavannaState takenOver(
      BlockHeader header,
      FeatureSet features,
      FinalizerPolicy policy,
      ProducerAuthoritySchedule schedule) {
    return first(header.id(), header, features, policy, schedule)
        .executed(FinalityTree.EMPTY, Digest.ZERO);
  }

  public FinalityCore core() {
    return core;
  }

  FinalizerPolicies finalizers() {
    return finalizers;
  }

  ProposerPolicies proposers() {
    return proposers;
  }

  public ProposerPolicy activeProposerPolicy() {
    return proposers.active();
  }

  /** What finalizers sign for this block. */
  public Digest finalityDigest() {
    return digests.finality();
  }

  /** The policies that vote on this block. */
  public VotingPolicies votingPolicies() {
    return new VotingPolicies(finalizers.active(), finalizers.pendingPolicy());
  }

  public BlockRef ref() {
    return new BlockRef(
        id(),
        timestamp(),
        finalityDigest(),
        finalizers.active().generation(),
        finalizers.pendingPolicy().map(FinalizerPolicy::generation).orElse(0L));
  }

  /** The Merkle tree up to this block; null until the block is validated. */
  @Nullable FinalityTree tree() {
    return tree;
  }

  @Override
  public long irreversibleNum() {
    return core.lastFinalNum();
  }

  @Override
  public ProducerAuthoritySchedule activeSchedule() {
    return proposers.active().proposerSchedule();
  }

  @Override
  public Optional<ProducerAuthoritySchedule> pendingSchedule() {
    return proposers.pending().map(ProposerPolicy::proposerSchedule);
  }

  @Override
  public ProducerAuthority scheduledProducer(BlockTimestamp time) {
    return Rounds.producerAt(proposersAt(time).active().proposerSchedule(), time);
  }

  @Override
  public SavannaState finality() {
    return this;
  }

  @Override
  public boolean leadsToSavanna() {
    return true;
  }

  @Override
  public @Nullable VerifiableQc certificate() {
    return certificate;
  }

  @Override
  public BlockSigningAuthority signingAuthority() {
    return Rounds.producerAt(activeSchedule(), timestamp()).authority();
  }

  @Override
  public Digest signingDigest() {
    return id();
  }

  /** Savanna judges an activation by the parent's time, where DPoS takes the block's own. */
  @Override
  BlockTimestamp activationTime(BlockTimestamp childTime) {
    return timestamp();
  }

  @Override
  PendingBlockState planChild(BlockTimestamp time, int confirmed, List<Digest> newFeatures) {
    checkTime(time);
    ProducerAuthoritySchedule schedule = proposersAt(time).active().proposerSchedule();
    return new PendingBlockState(
        this, time, Rounds.producerAt(schedule, time), 0, newFeatures, schedule, 0);
  }

  @Override
  SavannaState advance(
      Digest childId,
      SignedBlockHeader child,
      HeaderExtensions extensions,
      BlockExtensions attachments) {
    BlockHeader header = child.header();
    FinalityExtension finality =
        extensions
            .finality()
            .orElseThrow(
                () ->
                    ErrorCode.BLOCK_VALIDATE.because(
                        "a Savanna block must have a finality extension"));
    VerifiableQc proof = QcClaimRules.check(this, finality.qcClaim(), attachments.certificate());
    checkTime(header.timestamp());
    checkProducer(header, scheduledProducer(header.timestamp()));
    if (header.newProducers().isPresent()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "a Savanna block may not announce a schedule in its header");
    }
    QcClaimRules.checkFinalityRoot(this, finality.qcClaim(), header.actionMroot());
    return follow(childId, header, extensions.protocolFeatures(), finality, proof);
  }

  /** The state of a child whose claim has been checked. */
  SavannaState follow(
      Digest childId,
      BlockHeader header,
      List<Digest> newFeatures,
      FinalityExtension finality,
      @Nullable VerifiableQc proof) {
    ProposerPolicies nextProposers = proposersAt(header.timestamp());
    if (finality.newProposerPolicyDiff().isPresent()) {
      nextProposers =
          nextProposers.propose(proposers.latest().apply(finality.newProposerPolicyDiff().get()));
    }
    FinalityCore nextCore = core.next(ref(), finality.qcClaim());
    return new SavannaState(
        childId,
        header,
        features().withDigests(newFeatures),
        nextCore,
        finalizers.next(nextCore, header.timestamp(), finality.newFinalizerPolicyDiff()),
        nextProposers,
        proof);
  }

  /** This state, validated: the block's actions had {@code root}. */
  SavannaState executed(FinalityTree parentTree, Digest root) {
    return new SavannaState(this, parentTree.append(ref(), core, root), root);
  }

  SavannaState withStoredTree(FinalityTree stored) {
    return new SavannaState(this, stored, Digest.ZERO);
  }

  FinalityTree requireTree() {
    if (tree == null) {
      throw new IllegalStateException(this + " has not been validated");
    }
    return tree;
  }

  FinalityData describe() {
    Optional<FinalizerPolicy> newlyPending =
        core.isGenesis()
            ? Optional.of(finalizers.active())
            : finalizers
                .pending()
                .filter(staged -> staged.blockNum() == blockNum())
                .map(FinalizerPolicies.Staged::policy);
    BlockRef claimed = core.claimedRef();
    return new FinalityData(
        finalizers.active().generation(),
        actionRoot,
        digests.reversibleBlocks(),
        core.latestClaim().blockNum(),
        claimed.finalityDigest(),
        claimed.timestamp(),
        digests.base(),
        newlyPending,
        finalizers.lastPending().generation());
  }

  private ProposerPolicies proposersAt(BlockTimestamp time) {
    return proposers.promote(timestamp(), core.lastFinalTimestamp(), time);
  }

  private void checkTime(BlockTimestamp time) {
    if (!time.isAfter(timestamp())) {
      throw ErrorCode.BLOCK_TOO_OLD.because(
          "a block at " + time + " cannot follow one at " + timestamp());
    }
  }
}
