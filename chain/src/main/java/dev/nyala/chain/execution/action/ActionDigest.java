package dev.nyala.chain.execution.action;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.transaction.Action;
import org.jspecify.annotations.Nullable;

/** Hashes an action for its receipts. Its receivers share one hash where they can. */
final class ActionDigest {
  /**
   * In a block of our own, a larger action is hashed again for each receiver, as nodeos does it.
   * Otherwise we would bill almost nothing for a transaction that takes other nodes seconds.
   */
  private static final int SHARED_BYTES_MAX = 1_024;

  private final Action action;
  private final boolean coversReturnValue;
  private final boolean isShared;
  private @Nullable Digest digest;
  private Bytes hashedReturnValue = Bytes.EMPTY;

  ActionDigest(BlockContext block, Action action) {
    this.action = action;
    coversReturnValue = block.has(Feature.ACTION_RETURN_VALUE);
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
