package dev.nyala.node.setup;

/** nodeos's memory limits assume the whole machine; here they share one heap. */
public final class HeapShare {
  private HeapShare() {}

  /** A negative limit is none. */
  public static long upToAQuarter(long bytes) {
    return Math.min(bytes < 0 ? Long.MAX_VALUE : bytes, Runtime.getRuntime().maxMemory() / 4);
  }
}
