package dev.nyala.wasm.compiler;

/** Lets an embedder account for compiling, which happens in the middle of runs. */
@FunctionalInterface
public interface Compilations {
  /**
   * Does the work, on the thread whose run needs it.
   *
   * @param function that is compiled, or {@code WasmModule.NO_FUNCTION} for code that joins them
   */
  void perform(int function, Runnable work);
}
