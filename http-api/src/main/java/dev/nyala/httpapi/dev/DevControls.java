package dev.nyala.httpapi.dev;

import dev.nyala.chain.consensus.BlockState;
import java.time.Instant;
import java.util.function.UnaryOperator;

/**
 * What the {@code /v1/dev} routes can do to a development chain. Calls run one at a time, block
 * until they are done, and return the head as they left it. An argument that the chain cannot serve
 * throws {@link IllegalArgumentException}.
 */
public interface DevControls {
  /** A saved state, and the id by which to revert to it. */
  record Saved(long id, BlockState head) {}

  BlockState produce(long count);

  /** Makes one block, at the time that {@code target} computes from the head block's. */
  BlockState advanceTime(UnaryOperator<Instant> target);

  BlockState setUp(SetupRequest request);

  Saved save();

  BlockState revert(long id);
}
