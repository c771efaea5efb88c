package dev.nyala.chain.feature;

import dev.nyala.protocol.TimePoint;

/** The conditions that one node's operator puts on activating a feature. */
public record SubjectiveRestrictions(
    TimePoint earliestAllowedActivationTime, boolean preactivationRequired, boolean enabled) {
  /** A producer may activate the feature at any time, of its own accord. */
  public static final SubjectiveRestrictions NONE =
      new SubjectiveRestrictions(TimePoint.EPOCH, false, true);

  /** The feature activates at any time, once a contract has asked for it. */
  public static final SubjectiveRestrictions PREACTIVATION_ONLY =
      new SubjectiveRestrictions(TimePoint.EPOCH, true, true);

  /** The node treats the feature as one that it does not know. */
  public static final SubjectiveRestrictions SWITCHED_OFF =
      new SubjectiveRestrictions(TimePoint.EPOCH, true, false);
}
