package dev.nyala.wasm.compiler;

/** What is compiled into a module's code for those who look inside it. */
public enum Instrumentation {
  NONE,
  /** A stack trace tells each frame's instruction. The bytecode is the same, and as fast. */
  POSITIONS,
  /** Also, each basic block first calls the machine's {@code Probe}. */
  PROBES
}
