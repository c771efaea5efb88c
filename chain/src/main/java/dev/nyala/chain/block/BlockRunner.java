package dev.nyala.chain.block;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Executes blocks, received or new, each on a layer of its own over its parent's state. */
public record BlockRunner(
    ExecutionServices services,
    Database database,
    InstantSource clock,
    ParallelExecution parallel) {
  /**
   * Executes a received block. If it throws, nothing has changed.
   *
   * @param keys null skips authorization
   * @throws ChainException if the block is invalid
   */
  public AppliedBlock apply(
      BlockState parent,
      StateRoot parentRoot,
      SignedBlock block,
      BlockState state,
      @Nullable BlockKeys keys,
      BlockOptions options,
      boolean keepsWrites) {
    try (var builder =
        start(parent, parentRoot, parent.planFor(state), state.id(), options, keepsWrites)) {
      List<TransactionReceipt> receipts = block.transactions();
      IntFunction<Set<PublicKey>> signers = keys == null ? _ -> Set.of() : keys::of;
      // Operations show usage and ids as they change, which only a serial block knows.
      BitSet chosen = options.operations() ? new BitSet() : parallel.choose(receipts);
      int applied =
          chosen.isEmpty()
              ? 0
              : new ParallelBlock(parallel, database, builder, receipts, chosen, signers).apply();
      for (int i = applied; i < receipts.size(); i++) {
        builder.pending().apply(receipts.get(i), signers.apply(i));
      }
      return builder.confirm(block, state);
    }
  }

  /**
   * Starts a block: activates its features and runs onblock.
   *
   * @param receivedId null for a block that is built here
   */
  public BlockBuilder start(
      BlockState parent,
      StateRoot parentRoot,
      PendingBlockState plan,
      @Nullable Digest receivedId,
      BlockOptions options,
      boolean keepsWrites) {
    Instant started = clock.instant();
    StateLayer layer = database.newLayer(parentRoot);
    try {
      var pending =
          PendingBlock.start(
              services, layer, layer.scratch(), infoOf(parent, plan, receivedId), options);
      return new BlockBuilder(
          plan,
          layer,
          pending,
          parallel,
          keepsWrites,
          () -> Duration.between(started, clock.instant()));
    } catch (RuntimeException failure) {
      layer.close();
      throw failure;
    }
  }

  /** What transactions can learn about the block that they run in. */
  public static PendingBlockInfo infoOf(
      BlockState parent, PendingBlockState plan, @Nullable Digest receivedId) {
    var dpos =
        plan.isSavanna()
            ? null
            : new PendingBlockInfo.Dpos(
                plan.dposIrreversibleNum(), plan.pendingSchedule(), plan.inTransition());
    return new PendingBlockInfo(
        plan.blockNum(),
        plan.timestamp(),
        parent.header(),
        parent.id(),
        receivedId,
        plan.activeSchedule(),
        plan.newFeatures(),
        dpos);
  }
}
