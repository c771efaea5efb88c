package dev.nyala.chain.execution;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.ArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The work that every real block does before its first transaction. */
final class BlockStart {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private BlockStart() {}

  /** Activates the block's new features, and returns all that are active. */
  static FeatureSet activateFeatures(
      ExecutionServices engine, WritableState state, PendingBlockInfo facts) {
    FeatureSet active = engine.activator().activate(state, facts.newFeatures(), facts.number());
    for (Digest digest : facts.newFeatures()) {
      Feature feature = Feature.require(digest);
      if (feature == Feature.REPLACE_DEFERRED) {
        DeferredQueue.refundLeakedRam(state);
      } else if (feature == Feature.DISABLE_DEFERRED_TRXS_STAGE_2) {
        DeferredQueue.clear(state);
      }
    }
    return active;
  }

  static void run(BlockScope block) {
    promoteProposedSchedule(block);
    runOnblock(block);
    forgetExpiredTransactions(block);
    followActiveProducers(block);
  }

  private static void promoteProposedSchedule(BlockScope block) {
    PendingBlockInfo.Dpos dpos = block.facts.dpos();
    if (dpos == null || !dpos.pendingSchedule().producers().isEmpty()) {
      return;
    }
    GlobalPropertyRow properties = GlobalPropertyRow.of(block.state);
    if (properties.proposedScheduleBlockNum().orElse(Long.MAX_VALUE)
        > dpos.irreversibleBlockNum()) {
      return;
    }
    ProducerAuthoritySchedule proposed = properties.proposedSchedule();
    long activeVersion = block.facts.activeSchedule().version();
    if (proposed.version() != activeVersion + 1) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "schedule version " + proposed.version() + " cannot follow " + activeVersion);
    }
    block.promotedSchedule = proposed;
    block.state.update(Tables.GLOBAL_PROPERTIES, properties.withoutProposedSchedule());
  }

  /** A failed onblock leaves nothing behind, and the block goes on without it. */
  private static void runOnblock(BlockScope block) {
    Bytes header = Bytes.wrap(block.facts.previous().pack());
    PackedTransaction onblock = block.implicit(SystemNames.EOSIO, SystemNames.ONBLOCK, header);
    CpuBudget budget = CpuBudget.billed(block.config().minTransactionCpuUsage());
    // No receipt records whether it failed, so a producer has to judge it as a validator will.
    var terms = new Terms(Role.IMPLICIT, ProducerPolicy.NONE, budget, block.options.traces());
    var run = new TransactionRun(block, onblock, onblock.id(), terms);
    try {
      run.open(0);
      run.runActions();
      run.settle();
    } catch (ChainException refusal) {
      run.fail(refusal);
      LOG.warn("onblock failed in block {}: {}", block.facts.number(), refusal.getMessage());
      return;
    }
    run.commit();
    block.keepTrace(Traces.of(run, run.receipt(TransactionStatus.EXECUTED)));
  }

  private static void forgetExpiredTransactions(BlockScope block) {
    for (TransactionRow known : block.state.all(Tables.TRANSACTIONS_BY_EXPIRATION)) {
      if (!known.expiration().toTimePoint().isBefore(block.time)) {
        return;
      }
      block.state.remove(Tables.TRANSACTIONS, known);
    }
  }

  private static void followActiveProducers(BlockScope block) {
    var names = new ArrayList<Name>();
    for (ProducerAuthority producer : block.facts.activeSchedule().producers()) {
      names.add(producer.producerName());
    }
    Permissions.setProducers(block.state, names);
  }
}
