package dev.nyala.node;

/** The statuses with which a node's process ends. All but that for memory are nodeos's. */
public final class ExitStatus {
  public static final int SUCCESS = 0;

  /** What the JVM's own {@code ExitOnOutOfMemoryError} gives, which no flag changes. */
  static final int OUT_OF_MEMORY = 3;

  public static final int PRINTED_BUILD_INFO = 5;

  /** A refused start, or a fault while running. */
  static final int FAILED = 254;

  static final int MISSING_CONFIG = 255;

  private ExitStatus() {}
}
