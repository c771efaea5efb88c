package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import dev.nyala.protocol.genesis.Genesis;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds the validated state of an empty block. Neither it nor its certificate is signed. */
public final class NextBlock {
  public static final BlockState GENESIS = BlockState.genesis(Genesis.defaults());

  private final BlockState parent;
  private BlockTimestamp time;
  private Digest transactionRoot = Digest.ZERO;
  private Optional<QuorumCertificate> certificate = Optional.empty();
  private FinalizerPolicy finalizers;
  private ProducerAuthoritySchedule schedule;

  private NextBlock(BlockState parent) {
    this.parent = parent;
    time = parent.timestamp().next();
  }

  public static NextBlock after(BlockState parent) {
    return new NextBlock(parent);
  }

  /** Block 1 of a chain that is under Savanna from its start. */
  public static SavannaState firstUnder(FinalizerPolicy policy) {
    return SavannaState.takenOver(
        GENESIS.header(), GENESIS.features(), policy, GENESIS.activeSchedule());
  }

  public NextBlock skipping(int slots) {
    time = new BlockTimestamp(time.slot() + slots);
    return this;
  }

  /** Waits for a slot of this producer. */
  public NextBlock by(String producer) {
    while (!parent.scheduledProducer(time).producerName().equals(Name.of(producer))) {
      time = time.next();
    }
    return this;
  }

  /** Blocks that differ in nothing else are rivals. */
  public NextBlock variant(int variant) {
    transactionRoot = new Digest(0, 0, 0, variant);
    return this;
  }

  /** Carries a certificate in which every finalizer votes alike. */
  public NextBlock certifying(BlockState block, boolean strong) {
    VotingPolicies voters = block.finality().votingPolicies();
    Function<FinalizerPolicy, QcSignature> all =
        policy ->
            Policies.votes(
                (strong ? "s" : "w").repeat(policy.finalizers().size()), BlsSignature.ZERO);
    return carrying(
        new QuorumCertificate(
            block.blockNum(), all.apply(voters.active()), voters.pending().map(all)));
  }

  public NextBlock carrying(QuorumCertificate carried) {
    certificate = Optional.of(carried);
    return this;
  }

  public NextBlock proposing(FinalizerPolicy policy) {
    finalizers = policy;
    return this;
  }

  /** Announces the next schedule under DPoS. */
  public NextBlock announcing(String... producers) {
    BlockSigningAuthority key = BlockSigningAuthority.of(Genesis.defaults().initialKey());
    schedule =
        new ProducerAuthoritySchedule(
            parent.activeSchedule().version() + 1,
            Stream.of(producers).map(name -> new ProducerAuthority(Name.of(name), key)).toList());
    return this;
  }

  public BlockState build() {
    PendingBlockState plan =
        parent.plan(time, unconfirmedBlocks(), List.of(), FeatureCatalog.DEFAULT);
    var effects = new BlockEffects(Digest.ZERO, Digest.ZERO, schedule, null, finalizers);
    BlockHeader header =
        ExpectedHeader.build(
            plan,
            effects,
            transactionRoot,
            certificate.map(QuorumCertificate::toClaim).orElse(null));
    var block =
        new SignedBlock(
            header,
            Signature.K1.EMPTY,
            List.of(),
            new BlockExtensions(List.of(), certificate).encode());
    return plan.confirm(parent.next(block, FeatureCatalog.DEFAULT), effects);
  }

  public SavannaState savanna() {
    return (SavannaState) build();
  }

  /** A DPoS producer confirms every block since its own last. */
  private int unconfirmedBlocks() {
    long last =
        parent instanceof DposState dpos
            ? dpos.confirmations().lastProduced().get(parent.scheduledProducer(time).producerName())
            : BlockNumsByProducer.ABSENT;
    return last == BlockNumsByProducer.ABSENT ? 0 : (int) (parent.blockNum() - last);
  }
}
