package dev.nyala.node.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.SubjectiveRestrictions;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.config.TextFiles;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * nodeos's files in {@code protocol_features}, with which an operator restricts when this node
 * accepts a feature.
 */
public final class FeatureFiles {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final String CODENAME = "builtin_feature_codename";

  private FeatureFiles() {}

  static FeatureCatalog read(Settings settings, FeatureCatalog offered) {
    FeatureCatalog catalog = offered;
    for (Path file : filesIn(folderOf(settings))) {
      try {
        catalog = with(catalog, parse(file));
      } catch (ChainException error) {
        throw new ConfigException(
            file + ": " + error.detail() + ". Mend it, or delete it to get the default.");
      }
    }
    return catalog;
  }

  /**
   * Gives each feature that has no file one with its defaults, for the operator to edit. nodeos can
   * read them, so Nyala's own features get none. The node runs without them too.
   */
  public static void writeMissing(Settings settings) {
    Path folder = folderOf(settings);
    try {
      List<String> present =
          filesIn(folder).stream().map(file -> parse(file).get(CODENAME).text()).toList();
      for (Feature feature : FeatureCatalog.DEFAULT.offered()) {
        Path file = folder.resolve("BUILTIN-" + feature.name() + ".json");
        if (!present.contains(feature.name()) && !Files.exists(file)) {
          DurableFiles.replace(file, defaultFile(feature).getBytes(UTF_8));
        }
      }
    } catch (IOException | StorageException | ConfigException | ChainException failure) {
      LOG.info("Could not write the default files in {}: {}", folder, failure.toString());
    }
  }

  private static String defaultFile(Feature feature) {
    SubjectiveRestrictions restrictions = feature.defaultRestrictions();
    return """
    {
      "protocol_feature_type": "builtin",
      "dependencies": %s,
      "description_digest": "%s",
      "subjective_restrictions": {
        "earliest_allowed_activation_time": "%s",
        "preactivation_required": %s,
        "enabled": %s
      },
      "%s": "%s"
    }
    """
        .formatted(
            new JsonWriter()
                .array(
                    feature.dependencies().stream().map(Feature::digest).sorted().toList(),
                    JsonWriter::text),
            feature.descriptionDigest(),
            restrictions.earliestAllowedActivationTime(),
            restrictions.preactivationRequired(),
            restrictions.enabled(),
            CODENAME,
            feature.name());
  }

  private static Path folderOf(Settings settings) {
    return settings.configDir().resolve(settings.get(ChainOptions.PROTOCOL_FEATURES_DIR));
  }

  private static List<Path> filesIn(Path folder) {
    return StorageException.getting(folder, () -> DurableFiles.list(folder)).stream()
        .filter(file -> file.toString().endsWith(".json"))
        .toList();
  }

  private static Json parse(Path file) {
    return Json.parse(UnicodeText.decode(TextFiles.read(file)));
  }

  /**
   * Files of features that this node does not offer, which older nodeos releases left, are passed
   * over.
   */
  private static FeatureCatalog with(FeatureCatalog catalog, Json json) {
    String codename = json.get(CODENAME).text();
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
