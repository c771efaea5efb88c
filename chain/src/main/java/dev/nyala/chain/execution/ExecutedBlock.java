package dev.nyala.chain.execution;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a block's transactions gave. Immutable; the digests are computed when asked for, on the
 * thread that asks.
 */
public final class ExecutedBlock {
  private final BlockScope block;

  ExecutedBlock(BlockScope block) {
    this.block = block;
  }

  public List<TransactionReceipt> receipts() {
    return Collections.unmodifiableList(block.receipts);
  }

  /** Onblock's if it succeeded, then one for each receipt; empty unless traces were asked for. */
  public List<TransactionTrace> traces() {
    return Collections.unmodifiableList(block.traces);
  }

  /** The leaves of the action tree under DPoS. */
  public List<Digest> legacyActionDigests() {
    return block.actions.stream().map(ExecutedAction::legacyDigest).toList();
  }

  /** The leaves of the action tree under Savanna. */
  public List<Digest> savannaActionDigests() {
    return block.actions.stream().map(ExecutedAction::savannaDigest).toList();
  }

  /** The DPoS schedule that this block makes pending. */
  public @Nullable ProducerAuthoritySchedule promotedSchedule() {
    return block.promotedSchedule;
  }

  /** The last producers that were proposed in a Savanna block. */
  public @Nullable List<ProducerAuthority> proposedProducers() {
    return block.engine.keepsValidators() ? null : block.proposals.producers();
  }

  /** The last finalizers that were proposed; none counts once the move to Savanna has begun. */
  public @Nullable FinalizerPolicy proposedFinalizers() {
    PendingBlockInfo.Dpos dpos = block.facts.dpos();
    boolean isPassedOver = dpos == null ? block.engine.keepsValidators() : dpos.inTransition();
    return isPassedOver ? null : block.proposals.finalizers();
  }
}
