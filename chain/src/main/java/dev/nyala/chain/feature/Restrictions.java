package dev.nyala.chain.feature;

import dev.nyala.protocol.TimePoint;

/** The conditions that one node's operator puts on activating a feature. */
public record Restrictions(
    TimePoint earliestAllowedActivationTime, boolean preactivationRequired, boolean enabled) {
  /** A producer may activate the feature at any time, of its own accord. */
  public static final Restrictions NONE = new Restrictions(TimePoint.EPOCH, false, true);

  /** The feature activates at any time, once a contract has asked for it. */
  public static final Restrictions PREACTIVATION_ONLY =
      new Restrictions(TimePoint.EPOCH, true, true);

  /** The node treats the feature as one that it does not know. */
  public static final Restrictions SWITCHED_OFF = new Restrictions(TimePoint.EPOCH, true, false);
}
