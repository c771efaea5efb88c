package dev.nyala.chain.execution.block;

import dev.nyala.chain.activation.FeatureActivator;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.deferred.RamCorrections;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.schedule.DposProposedSchedule;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.ProducerAuthority;
import java.util.ArrayList;
import java.util.List;

/** What a block does to state before its first transaction, apart from running onblock. */
final class BlockStart {
  private BlockStart() {}

  /** Activates the block's features, and promotes a proposed schedule that is due. */
  static BlockContext beforeOnblock(
      FeatureActivator activator,
      WritableState state,
      PendingBlockInfo info,
      BlockOptions options,
      OperationLog operations) {
    FeatureSet features = activator.activate(state, info.newFeatures(), info.number());
    for (Digest digest : info.newFeatures()) {
      Feature feature = Feature.require(digest);
      if (feature == Feature.REPLACE_DEFERRED) {
        RamCorrections.refundAll(state, operations);
      } else if (feature == Feature.DISABLE_DEFERRED_TRXS_STAGE_2) {
        DeferredQueue.retireAll(state, operations);
      }
      operations.add(new Operation.FeatureActivated(feature));
    }
    return new BlockContext(info, options, features, DposProposedSchedule.promote(state, info));
  }

  /** Forgets the ids of expired transactions, and gives {@code eosio.prods} to the producers. */
  static void afterOnblock(WritableState state, BlockContext block) {
    forgetExpiredTransactions(state, block.time());
    List<ProducerAuthority> producers = block.info().activeSchedule().producers();
    Permissions.setProducers(
        state, producers.stream().map(ProducerAuthority::producerName).toList());
  }

  private static void forgetExpiredTransactions(WritableState state, TimePoint now) {
    var expired = new ArrayList<TransactionRow>();
    for (TransactionRow known : state.all(Tables.TRANSACTIONS_BY_EXPIRATION)) {
      if (!known.expiration().toTimePoint().isBefore(now)) {
        break;
      }
      expired.add(known);
    }
    // Afterwards, since a search that follows a write must first bring the index up to date.
    expired.forEach(known -> state.remove(Tables.TRANSACTIONS, known));
  }
}
