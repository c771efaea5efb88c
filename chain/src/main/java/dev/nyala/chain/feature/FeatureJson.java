package dev.nyala.chain.feature;

import dev.nyala.protocol.json.JsonWriter;

/** Protocol features as JSON. */
public final class FeatureJson {
  private FeatureJson() {}

  /** A feature with the conditions under which this node activates it. */
  public static void offered(JsonWriter out, Feature feature, FeatureCatalog catalog) {
    SubjectiveRestrictions restrictions = catalog.restrictions(feature);
    out.beginObject()
        .field("feature_digest", feature.digest())
        .key("subjective_restrictions")
        .beginObject()
        .field("enabled", restrictions.enabled())
        .field("preactivation_required", restrictions.preactivationRequired())
        .field("earliest_allowed_activation_time", restrictions.earliestAllowedActivationTime())
        .endObject();
    describe(out, feature);
    out.endObject();
  }

  /** The fields that say what a feature is. */
  public static void describe(JsonWriter out, Feature feature) {
    out.field("description_digest", feature.descriptionDigest())
        .key("dependencies")
        .array(
            feature.dependencies().stream().map(Feature::digest).sorted().toList(),
            JsonWriter::text);
    out.field("protocol_feature_type", "builtin")
        .key("specification")
        .beginArray()
        .beginObject()
        .field("name", "builtin_feature_codename")
        .field("value", feature.name())
        .endObject()
        .endArray();
  }
}
