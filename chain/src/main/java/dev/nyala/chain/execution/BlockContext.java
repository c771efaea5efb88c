package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What stays the same for all the transactions of a block.
 *
 * @param features those that are active, with the ones that this block activates
 * @param promotedSchedule the DPoS schedule that this block makes pending, if any
 */
public record BlockContext(
    PendingBlockInfo info,
    BlockOptions options,
    FeatureSet features,
    @Nullable ProducerAuthoritySchedule promotedSchedule) {

  public TimePoint time() {
    return info.timestamp().toTimePoint();
  }

  public boolean has(Feature feature) {
    return features.has(feature);
  }

  /** Whether this node chooses the transactions, as opposed to finding them in a block. */
  public boolean isSpeculative() {
    return options.mode().isSpeculative();
  }

  /** Sets the expiration and reference block of a transaction that the chain itself generates. */
  public Transaction withGeneratedHeader(Transaction transaction) {
    if (has(Feature.NO_DUPLICATE_DEFERRED_ID)) {
      return transaction.withReference(TimePointSec.EPOCH, Digest.ZERO);
    }
    TimePointSec nextSecond = TimePointSec.of(time().plusMicros(999_999));
    return transaction.withReference(nextSecond, info.previousId());
  }

  /** Makes {@code onblock} or {@code onerror}: one action, sent in an account's name. */
  public PackedTransaction implicitTransaction(Name actor, Name actionName, Bytes data) {
    var authorization = List.of(new PermissionLevel(actor, SystemNames.ACTIVE));
    var action = new Action(SystemNames.EOSIO, actionName, authorization, data);
    Transaction bare = Transaction.of(TimePointSec.EPOCH, Digest.ZERO, List.of(action));
    return PackedTransaction.of(withGeneratedHeader(bare), List.of());
  }
}
