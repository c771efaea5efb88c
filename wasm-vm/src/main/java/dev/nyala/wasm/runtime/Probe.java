package dev.nyala.wasm.runtime;

/** Follows a run of code that was compiled with probes. Other code never calls it. */
public interface Probe {
  Probe NONE = (_, _) -> {};

  /**
   * A basic block is about to run.
   *
   * @param block its number among the module's {@code BasicBlocks}
   * @param depth how many more frames may be opened, so one less than in the caller
   */
  void onBlock(int block, int depth);
}
