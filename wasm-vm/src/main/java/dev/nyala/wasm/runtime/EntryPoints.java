package dev.nyala.wasm.runtime;

/** The way into a module's generated code. */
public interface EntryPoints {
  /** Calls the start function, if there is one, and then {@code apply}. */
  void run(long receiver, long account, long action, Machine machine, int depth);
}
