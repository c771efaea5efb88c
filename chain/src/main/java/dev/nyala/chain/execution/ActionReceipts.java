package dev.nyala.chain.execution;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import org.jspecify.annotations.Nullable;

/** Makes receipts. An action and its notifications come in a row, and are hashed once. */
final class ActionReceipts {
  private final boolean coversReturnValue;
  private @Nullable Delivery hashed;
  private Digest hash = Digest.ZERO;

  ActionReceipts(FeatureSet features) {
    coversReturnValue = features.has(Feature.ACTION_RETURN_VALUE);
  }

  /** The receipt of a delivery that succeeded. */
  ActionReceipt of(Delivery delivery) {
    Delivery.Sequences sequences = requireNonNull(delivery.sequences);
    return new ActionReceipt(
        delivery.receiver,
        digestOf(delivery),
        sequences.global(),
        sequences.received(),
        sequences.authorized(),
        sequences.code(),
        sequences.abi());
  }

  private Digest digestOf(Delivery delivery) {
    if (hashed == null
        || !hashed.action.equals(delivery.action)
        || !hashed.returnValue.equals(delivery.returnValue)) {
      Action action = delivery.action;
      hash = coversReturnValue ? action.digest(delivery.returnValue) : action.digest();
      hashed = delivery;
    }
    return hash;
  }
}
