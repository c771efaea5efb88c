package dev.nyala.chain.block;

import dev.nyala.chain.consensus.BlockEffects;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.action.ExecutedAction;
import dev.nyala.chain.execution.block.ExecutedBlock;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.Merkle;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A block that has been started and not yet finished. Closing it discards its changes. */
public final class BlockBuilder implements AutoCloseable {
  /** Signs a block for its producer. */
  public interface Signer {
    /** Signatures of the digest by keys of the authority, enough to satisfy it. */
    List<Signature> sign(Digest digest, BlockSigningAuthority authority);
  }

  private final PendingBlockState plan;
  private final StateLayer layer;
  private final PendingBlock pending;
  private final ParallelExecution parallel;
  private final boolean keepsWrites;
  private final Supplier<Duration> elapsed;

  BlockBuilder(
      PendingBlockState plan,
      StateLayer layer,
      PendingBlock pending,
      ParallelExecution parallel,
      boolean keepsWrites,
      Supplier<Duration> elapsed) {
    this.plan = plan;
    this.layer = layer;
    this.pending = pending;
    this.parallel = parallel;
    this.keepsWrites = keepsWrites;
    this.elapsed = elapsed;
  }

  /** Its number, time, producer and schedule. */
  public PendingBlockState plan() {
    return plan;
  }

  /** Where its transactions are pushed. */
  public PendingBlock pending() {
    return pending;
  }

  /** Whether this node is going to sign it. */
  public boolean isProducing() {
    return pending.mode() == BlockMode.PRODUCING;
  }

  /** Its state so far. */
  public StateLayer state() {
    return layer;
  }

  /** Ends a block built here. */
  public AppliedBlock produce(@Nullable QuorumCertificate bestCertificate, Signer signer) {
    var executed = pending.finish();
    var unsigned = plan.finish(effectsOf(executed), executed.receipts(), bestCertificate);
    var produced = unsigned.sign(signer.sign(unsigned.signingDigest(), unsigned.authority()));
    return seal(produced.block(), produced.state(), executed, true);
  }

  /** Ends a received block, whose header must be the one that its execution gives. */
  AppliedBlock confirm(SignedBlock block, BlockState state) {
    var executed = pending.finish();
    return seal(block, plan.confirm(state, effectsOf(executed)), executed, false);
  }

  private BlockEffects effectsOf(ExecutedBlock executed) {
    boolean needsSavannaRoot =
        plan.isSavanna() || plan.inTransition() || executed.proposals().finalizers() != null;
    return new BlockEffects(
        plan.isSavanna()
            ? null
            : Merkle.legacyRoot(parallel.map(executed.actions(), ExecutedAction::legacyDigest)),
        needsSavannaRoot
            ? Merkle.root(parallel.map(executed.actions(), ExecutedAction::savannaDigest))
            : null,
        executed.promotedSchedule(),
        executed.proposals().producers(),
        executed.proposals().finalizers());
  }

  private AppliedBlock seal(
      SignedBlock block, BlockState state, ExecutedBlock executed, boolean produced) {
    pending.seal(state.id());
    WriteLog writes = keepsWrites ? layer.writeLog() : null;
    return new AppliedBlock(
        block,
        state,
        layer.seal(),
        executed.traces(),
        executed.operations(),
        writes,
        produced,
        elapsed.get(),
        pending.timeInTransactions());
  }

  @Override
  public void close() {
    layer.close();
  }
}
