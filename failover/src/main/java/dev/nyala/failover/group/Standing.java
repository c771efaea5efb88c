package dev.nyala.failover.group;

import java.util.Locale;

/** Whether a member could sign. The order is part of the protocol. */
public enum Standing {
  /** It could produce and vote now. */
  READY,
  /** It is behind, paused or otherwise hindered, and is appointed only if no member is ready. */
  UNFIT,
  /** It is stopping. It may finish its block, but is not appointed. */
  LEAVING,
  /** It has not caught up with the group's log, or is cut off from a majority. */
  UNAVAILABLE,
  /** It holds no keys, and only helps to make a majority. */
  WITNESS,
  /** Nothing has been heard from it lately. No member says this of itself. */
  SILENT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean maySign() {
    return this == READY || this == UNFIT || this == LEAVING;
  }
}
