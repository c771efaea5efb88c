package dev.nyala.chain.control;

import dev.nyala.chainbase.StateView;

/**
 * A frozen view of the chain with its tables, for one thread at a time. Close it soon: an open
 * reader makes the state file grow, unless it came from {@link Chain#scanHead}.
 */
public record ChainReader(ChainView view, StateView state) implements AutoCloseable {
  @Override
  public void close() {
    state.close();
  }
}
