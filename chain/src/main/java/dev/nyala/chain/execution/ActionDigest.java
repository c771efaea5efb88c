package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.transaction.Action;
import org.jspecify.annotations.Nullable;

/** Hashes one action for its receipts: as a rule once, however many it notifies. */
final class ActionDigest {
  /**
   * nodeos copies and hashes the action for each receiver. If we made a large one free to pass on,
   * a block of ours could take the other nodes seconds and gigabytes.
   */
  private static final int SHARED_BYTES_MAX = 1_024;

  private final Action action;
  private final boolean coversReturnValue;
  private final boolean isShared;
  private @Nullable Digest digest;
  private Bytes hashedReturnValue = Bytes.EMPTY;

  ActionDigest(BlockScope block, Action action) {
    this.action = action;
    coversReturnValue = block.features.has(Feature.ACTION_RETURN_VALUE);
    isShared = !block.isSpeculative() || action.packedSize() <= SHARED_BYTES_MAX;
  }

  Digest with(Bytes returnValue) {
    if (digest == null || !isShared || !returnValue.equals(hashedReturnValue)) {
      digest = coversReturnValue ? action.digest(returnValue) : action.digest();
      hashedReturnValue = returnValue;
    }
    return digest;
  }
}
