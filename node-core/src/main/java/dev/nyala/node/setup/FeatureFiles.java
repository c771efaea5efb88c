package dev.nyala.node.setup;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.SubjectiveRestrictions;
import dev.nyala.config.ConfigException;
import dev.nyala.config.TextFiles;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.json.Json;
import java.nio.file.Path;

/**
 * nodeos's files in {@code protocol_features}, with which an operator restricts when this node
 * accepts a feature.
 */
final class FeatureFiles {
  private FeatureFiles() {}

  static FeatureCatalog read(Path folder, FeatureCatalog offered) {
    FeatureCatalog catalog = offered;
    for (Path file : StorageException.getting(folder, () -> DurableFiles.list(folder))) {
      if (file.toString().endsWith(".json")) {
        try {
          catalog = with(catalog, Json.parse(UnicodeText.decode(TextFiles.read(file))));
        } catch (ChainException error) {
          throw new ConfigException(
              file + ": " + error.detail() + ". Mend it, or delete it to get the default.");
        }
      }
    }
    return catalog;
  }

  /**
   * Files of features that this node does not offer, which older nodeos releases left, are passed
   * over.
   */
  private static FeatureCatalog with(FeatureCatalog catalog, Json json) {
    String codename = json.get("builtin_feature_codename").text();
    Feature feature =
        catalog.offered().stream()
            .filter(each -> each.name().equals(codename))
            .findFirst()
            .orElse(null);
    Json given = json.get("subjective_restrictions");
    if (feature == null || given.isNull()) {
      return catalog;
    }
    SubjectiveRestrictions usual = catalog.restrictions(feature);
    return catalog.with(
        feature,
        new SubjectiveRestrictions(
            given
                .find("earliest_allowed_activation_time")
                .map(time -> TimePoint.of(time.text()))
                .orElse(usual.earliestAllowedActivationTime()),
            given
                .find("preactivation_required")
                .map(Json::bool)
                .orElse(usual.preactivationRequired()),
            given.find("enabled").map(Json::bool).orElse(usual.enabled())));
  }
}
