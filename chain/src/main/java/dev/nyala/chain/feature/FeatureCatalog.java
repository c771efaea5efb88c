package dev.nyala.chain.feature;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UnsupportedException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The features that this node is willing to see activated, and when.
 *
 * @param overrides the operator's restrictions, for those features where they are not the default
 */
public record FeatureCatalog(Map<Feature, SubjectiveRestrictions> overrides) {
  public static final FeatureCatalog DEFAULT = new FeatureCatalog(Map.of());

  public FeatureCatalog {
    overrides = Map.copyOf(overrides);
  }

  public SubjectiveRestrictions restrictions(Feature feature) {
    return overrides.getOrDefault(feature, feature.defaultRestrictions());
  }

  public FeatureCatalog with(Feature feature, SubjectiveRestrictions restrictions) {
    var changed = new HashMap<>(overrides);
    changed.put(feature, restrictions);
    return new FeatureCatalog(changed);
  }

  /**
   * The feature with this digest, if it is known, enabled and due; otherwise throws the refusal.
   */
  public Feature requireReady(Digest digest, TimePoint now, ErrorCode refusal) {
    Feature feature = Feature.withDigest(digest);
    if (feature == null) {
      throw new UnsupportedException(refusal, "no known protocol feature has digest " + digest);
    }
    SubjectiveRestrictions restrictions = restrictions(feature);
    if (!restrictions.enabled()) {
      throw new UnsupportedException(
          refusal,
          feature
              + " is switched off on this node"
              + (offered().contains(feature) ? "" : "; start it with --offer-key-value-tables"));
    }
    TimePoint earliest = restrictions.earliestAllowedActivationTime();
    if (earliest.isAfter(now)) {
      throw refusal.because(feature + " may not be activated before " + earliest);
    }
    return feature;
  }

  /**
   * Checks the activations that a block's header lists, in their order.
   *
   * @return the features that are active in that block
   */
  public FeatureSet checkActivations(FeatureSet active, List<Digest> activations, TimePoint now) {
    FeatureSet result = active;
    for (Digest digest : activations) {
      Feature feature = requireReady(digest, now, ErrorCode.PROTOCOL_FEATURE);
      if (active.has(feature)) {
        throw ErrorCode.PROTOCOL_FEATURE.because(feature + " is active already");
      }
      if (!result.hasDependenciesOf(feature)) {
        throw ErrorCode.PROTOCOL_FEATURE.because(
            feature + " must be activated after " + feature.dependencies());
      }
      result = result.with(feature);
    }
    return result;
  }

  /** The features that this node tells operators of. */
  public List<Feature> offered() {
    return Stream.of(Feature.values())
        .filter(
            feature -> feature.defaultRestrictions().enabled() || overrides.containsKey(feature))
        .toList();
  }

  /** Also offers {@link Feature#KV_DATABASE}. */
  public FeatureCatalog withKeyValueTables() {
    return with(Feature.KV_DATABASE, SubjectiveRestrictions.PREACTIVATION_ONLY);
  }
}
