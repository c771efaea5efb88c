package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalityTree;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.Merkle;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.TransactionReceipt;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A block before its execution: all that execution may know of it. A producer goes on with {@link
 * #finish}, a validator with {@link #confirm}.
 *
 * @param parent the validated state that the block builds on
 * @param activeSchedule the schedule that is active in this block, after any promotion
 * @param dposIrreversibleNum what this block makes irreversible by the rules of DPoS; 0 in Savanna
 */
public record PendingBlockState(
    BlockState parent,
    BlockTimestamp timestamp,
    ProducerAuthority producer,
    int confirmed,
    List<Digest> newFeatures,
    ProducerAuthoritySchedule activeSchedule,
    long dposIrreversibleNum) {

  public PendingBlockState {
    newFeatures = List.copyOf(newFeatures);
  }

  public long blockNum() {
    return parent.blockNum() + 1;
  }

  public boolean isSavanna() {
    return parent instanceof SavannaState;
  }

  /** Whether this is a DPoS block after the one that set the first finalizers. */
  public boolean inTransition() {
    return !isSavanna() && parent.finality() != null;
  }

  /**
   * The parent's pending schedule, before this block promotes it. Without one, it has no producers.
   */
  public ProducerAuthoritySchedule pendingSchedule() {
    return parent instanceof DposState dpos
        ? dpos.schedules().pending()
        : parent.pendingSchedule().orElse(ProducerAuthoritySchedule.EMPTY);
  }

  /**
   * False if setting the first finalizers now would leave a schedule pending. That schedule would
   * take over during the transition, and no node could then finish it. A producer should wait.
   */
  public boolean mayStartTransition() {
    return !(parent instanceof DposState dpos)
        || inTransition()
        || !dpos.schedules().hasPending()
        || dpos.schedules().isDue(dposIrreversibleNum);
  }

  /**
   * Checks that {@code child} has the very header that its execution leads to.
   *
   * @return the validated state
   */
  public BlockState confirm(BlockState child, BlockEffects effects) {
    QcClaim claim = child instanceof SavannaState savanna ? savanna.core().latestClaim() : null;
    BlockHeader expected =
        ExpectedHeader.build(this, effects, child.header().transactionMroot(), claim);
    if (!expected.equals(child.header())) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          child
              + " does not match its execution: "
              + ExpectedHeader.difference(child.header(), expected));
    }
    return validated(child, effects);
  }

  /**
   * Makes the header of the executed block.
   *
   * @param best the best certificate known for an ancestor; the block carries it only if it is news
   */
  public UnsignedBlock finish(
      BlockEffects effects, List<TransactionReceipt> receipts, @Nullable QuorumCertificate best) {
    Optional<QuorumCertificate> carried =
        Optional.ofNullable(best)
            .filter(
                qc ->
                    parent instanceof SavannaState savanna
                        && qc.toClaim().compareTo(savanna.core().latestClaim()) > 0);
    Digest transactionRoot = Merkle.transactionRoot(receipts, isSavanna());
    BlockHeader header =
        ExpectedHeader.build(
            this, effects, transactionRoot, carried.map(QuorumCertificate::toClaim).orElse(null));
    return new UnsignedBlock(this, effects, header, receipts, carried);
  }

  BlockState validated(BlockState child, BlockEffects effects) {
    SavannaState finality = child.finality();
    if (finality == null) {
      return child;
    }
    FinalityTree before =
        finality.core().isGenesis() ? FinalityTree.EMPTY : parent.requireFinality().requireTree();
    SavannaState executed = finality.executed(before, effects.requireSavannaActionRoot());
    return child instanceof DposState dpos ? dpos.withTwin(executed) : executed;
  }
}
