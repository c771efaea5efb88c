package dev.nyala.chain.execution;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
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
    return actionDigests((receipt, _) -> receipt.legacyDigest());
  }

  /** The leaves of the action tree under Savanna. */
  public List<Digest> savannaActionDigests() {
    return actionDigests((receipt, act) -> receipt.savannaDigest(act.account(), act.name()));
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
    BlockFacts.Dpos dpos = block.facts.dpos();
    boolean isPassedOver = dpos == null ? block.engine.keepsValidators() : dpos.inTransition();
    return isPassedOver ? null : block.proposals.finalizers();
  }

  private List<Digest> actionDigests(BiFunction<ActionReceipt, Action, Digest> digestOf) {
    var digests = new ArrayList<Digest>(block.deliveries.size());
    var receipts = new ActionReceipts(block.features);
    for (Delivery delivery : block.deliveries) {
      digests.add(digestOf.apply(receipts.of(delivery), delivery.action));
    }
    return digests;
  }
}
