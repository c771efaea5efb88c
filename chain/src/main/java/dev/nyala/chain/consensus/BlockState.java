package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalityData;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.genesis.Genesis;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What consensus knows after one block. A state follows from headers alone, so {@link #next} can
 * run far ahead of execution. A received block is valid once it has passed three steps:
 *
 * <ol>
 *   <li>{@link #next} on its parent's state: cheap, and in order;
 *   <li>{@link BlockVerifier}: costly, and on any thread;
 *   <li>execution as {@link #planFor} describes it, then {@link PendingBlockState#confirm}, which
 *       gives the <em>validated</em> state. Only that one can be built on, or stored in a snapshot.
 * </ol>
 */
public abstract sealed class BlockState permits DposState, SavannaState {
  private final Digest id;
  private final BlockHeader header;
  private final FeatureSet features;

  BlockState(Digest id, BlockHeader header, FeatureSet features) {
    this.id = id;
    this.header = header;
    this.features = features;
  }

  /** The state of block 1. */
  public static BlockState genesis(Genesis genesis) {
    return DposState.first(genesis);
  }

  public final Digest id() {
    return id;
  }

  public final BlockHeader header() {
    return header;
  }

  public final Digest previous() {
    return header.previous();
  }

  public final long blockNum() {
    return id.blockNum();
  }

  public final BlockTimestamp timestamp() {
    return header.timestamp();
  }

  public final Name producer() {
    return header.producer();
  }

  /** The features that are active in this block, those that it activates included. */
  public final FeatureSet features() {
    return features;
  }

  /** The features that this block activates, in order. */
  public final List<Digest> newFeatures() {
    return header.extensions().protocolFeatures();
  }

  /** The newest ancestor that this block proves irreversible. */
  public abstract long irreversibleNum();

  public abstract ProducerAuthoritySchedule activeSchedule();

  /** The schedule that is next in line, if there is one. */
  public abstract Optional<ProducerAuthoritySchedule> pendingSchedule();

  /** The first slot for a child that is started at this time. */
  public final BlockTimestamp slotAfter(Instant now) {
    BlockTimestamp current = BlockTimestamp.of(TimePoint.of(now));
    return (current.isAfter(timestamp()) ? current : timestamp()).next();
  }

  /** Whose turn it is to make a child of this block at {@code time}. */
  public abstract ProducerAuthority scheduledProducer(BlockTimestamp time);

  /** This block as Savanna sees it; null before the transition has begun. */
  public abstract @Nullable SavannaState finality();

  /** Whether this block's children are made under Savanna. */
  public abstract boolean leadsToSavanna();

  /** What state history tells light clients of this validated block; null before the transition. */
  public final @Nullable FinalityData finalityData() {
    SavannaState finality = finality();
    return finality == null ? null : finality.describe();
  }

  /** The certificate that came with this block; null if none did, or if the state was stored. */
  public abstract @Nullable VerifiableQc certificate();

  /** The keys that may sign this block. */
  public abstract BlockSigningAuthority signingAuthority();

  /** What the producer of this block signs. */
  public abstract Digest signingDigest();

  /**
   * Checks all of a child's header and extensions that needs neither execution nor cryptography.
   *
   * @throws ChainException if the block cannot follow this one
   */
  public final BlockState next(SignedBlock block, FeatureCatalog catalog) {
    if (!block.previous().equals(id)) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          block + " follows " + block.previous() + ", not " + id);
    }
    BlockState parent = parentOf(block.header());
    HeaderExtensions extensions = block.header().extensions();
    parent.checkFeatures(extensions.protocolFeatures(), block.timestamp(), catalog);
    return parent.advance(block.id(), block.signedHeader(), extensions, block.extensions());
  }

  /**
   * The state of a child as far as it can be told without the features and extensions that this
   * node does not know. It says who had to sign the child and what, and is good for nothing else.
   */
  public final BlockState nextIgnoringUnknown(SignedBlock block) {
    HeaderExtensions known =
        HeaderExtensions.decode(
            block.header().headerExtensions().stream().filter(HeaderExtensions::isKnown).toList());
    List<Digest> knownFeatures =
        known.protocolFeatures().stream()
            .filter(digest -> Feature.withDigest(digest) != null)
            .toList();
    return parentOf(block.header())
        .advance(
            block.id(),
            block.signedHeader(),
            new HeaderExtensions(knownFeatures, known.scheduleChange(), known.finality()),
            block.knownExtensions());
  }

  /**
   * Begins a child of this validated block.
   *
   * @param confirmed how many earlier blocks the producer confirms; Savanna ignores it
   */
  public final PendingBlockState plan(
      BlockTimestamp time, int confirmed, List<Digest> newFeatures, FeatureCatalog catalog) {
    BlockState parent = leadsToSavanna() ? requireFinality() : this;
    parent.checkFeatures(newFeatures, time, catalog);
    return parent.planChild(time, confirmed, newFeatures);
  }

  /**
   * What execution needs to know of {@code child}, which came from this validated block's state.
   */
  public final PendingBlockState planFor(BlockState child) {
    if (!child.previous().equals(id)) {
      throw new IllegalArgumentException(child + " is no child of " + this);
    }
    long dposIrreversible = child instanceof DposState dpos ? dpos.dposIrreversibleNum() : 0;
    ProducerAuthoritySchedule schedule =
        child instanceof DposState dpos ? dpos.schedules().active() : child.activeSchedule();
    return new PendingBlockState(
        parentOf(child.header()),
        child.timestamp(),
        new ProducerAuthority(child.producer(), child.signingAuthority()),
        child.header().confirmed(),
        child.newFeatures(),
        schedule,
        dposIrreversible);
  }

  @Override
  public final String toString() {
    return "block " + blockNum() + " (" + id + ")";
  }

  final SavannaState requireFinality() {
    return Objects.requireNonNull(finality(), "the transition to Savanna has not begun");
  }

  final void checkProducer(BlockHeader child, ProducerAuthority scheduled) {
    if (!child.producer().equals(scheduled.producerName())) {
      throw ErrorCode.WRONG_PRODUCER.because(
          "the slot at "
              + child.timestamp()
              + " belongs to "
              + scheduled.producerName()
              + ", not to "
              + child.producer());
    }
  }

  /** The time by which the features that a child activates must be due. */
  abstract BlockTimestamp activationTime(BlockTimestamp childTime);

  abstract PendingBlockState planChild(
      BlockTimestamp time, int confirmed, List<Digest> newFeatures);

  abstract BlockState advance(
      Digest childId,
      SignedBlockHeader child,
      HeaderExtensions extensions,
      BlockExtensions attachments);

  private void checkFeatures(
      List<Digest> newFeatures, BlockTimestamp childTime, FeatureCatalog catalog) {
    if (!newFeatures.isEmpty()) {
      catalog.checkActivations(features, newFeatures, activationTime(childTime).toTimePoint());
    }
  }

  /**
   * The state that {@code child} builds on: this one, or at the end of the transition its Savanna
   * twin.
   */
  private BlockState parentOf(BlockHeader child) {
    if (!child.isProperSavanna()) {
      if (leadsToSavanna()) {
        throw ErrorCode.UNLINKABLE_BLOCK.because(
            "a DPoS block cannot follow " + this + ": Savanna has taken over");
      }
      return this;
    }
    SavannaState finality = finality();
    if (finality == null) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          "a Savanna block cannot follow " + this + ": the transition has not begun");
    }
    return finality;
  }
}
