package dev.nyala.httpapi.operator;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureJson;
import dev.nyala.chain.feature.SubjectiveRestrictions;
import dev.nyala.chain.production.OwnBlockStarts;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The protocol features that this node knows, and those that it is to activate. */
public record FeatureRoutes(Chain chain, OwnBlockStarts starts) {
  record Filter(boolean excludeDisabled, boolean excludeUnactivatable) {}

  record Activations(List<Digest> protocolFeaturesToActivate) {}

  public List<Route> routes() {
    return List.of(
        ProducerRoutes.READ.direct(
            "get_supported_protocol_features",
            "Every feature, each after those it needs.",
            Body.optional(Filter.class),
            this::supported),
        ProducerRoutes.READ.direct(
            "get_scheduled_protocol_feature_activations",
            "The features that the next own block will activate.",
            Body.NONE,
            (_, out) ->
                out.beginObject()
                    .key("protocol_features_to_activate")
                    .array(starts.scheduledFeatures(), JsonWriter::text)
                    .endObject()),
        ProducerRoutes.command(
            "schedule_protocol_feature_activations",
            "Sets them.",
            Body.required(Activations.class),
            params -> starts.scheduleFeatures(params.protocolFeaturesToActivate())));
  }

  private void supported(Filter filter, JsonWriter out) {
    var listed = new LinkedHashSet<Feature>();
    byDigest(chain.services().features().offered()).stream()
        .filter(feature -> passes(feature, filter))
        .forEach(feature -> addAfterDependencies(feature, listed));
    out.array(
        listed, (to, feature) -> FeatureJson.offered(to, feature, chain.services().features()));
  }

  private boolean passes(Feature feature, Filter filter) {
    SubjectiveRestrictions restrictions = chain.services().features().restrictions(feature);
    boolean isEarly =
        chain
            .view()
            .head()
            .timestamp()
            .next()
            .toTimePoint()
            .isBefore(restrictions.earliestAllowedActivationTime());
    boolean isExcluded =
        (!restrictions.enabled() && (filter.excludeDisabled() || filter.excludeUnactivatable()))
            || (isEarly && filter.excludeUnactivatable());
    return !isExcluded
        && feature.dependencies().stream().allMatch(dependency -> passes(dependency, filter));
  }

  private static void addAfterDependencies(Feature feature, Set<Feature> listed) {
    byDigest(feature.dependencies())
        .forEach(dependency -> addAfterDependencies(dependency, listed));
    listed.add(feature);
  }

  private static List<Feature> byDigest(List<Feature> features) {
    return features.stream().sorted(Comparator.comparing(Feature::digest)).toList();
  }
}
