package dev.nyala.wasm;

/** Thrown by a host function to end the run at once and successfully. */
public final class WasmExit extends RuntimeException {
  private static final long serialVersionUID = 1;

  public WasmExit() {
    super(null, null, false, false);
  }
}
