package dev.nyala.chain.execution.trace;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.trace.AccountDelta;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What came of an action on one receiver, apart from its receipt.
 *
 * @param ramDeltas the net change of each account's RAM, in the order of names
 */
public record ActionOutcome(
    @Nullable ChainException error,
    long elapsedMicros,
    Bytes console,
    Bytes returnValue,
    List<AccountDelta> ramDeltas) {

  /** For an action that was scheduled after the one that failed. */
  static final ActionOutcome NOT_RUN =
      new ActionOutcome(null, 0, Bytes.EMPTY, Bytes.EMPTY, List.of());
}
