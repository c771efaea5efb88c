package dev.nyala.chain.activation;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.ProtocolStateRow.Activation;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Pre-activates and activates protocol features.
 *
 * @param hostFunctionsAddedBy the names that contracts may import once a feature is active
 */
public record FeatureActivator(
    FeatureCatalog catalog, Function<Feature, List<String>> hostFunctionsAddedBy) {
  /**
   * Obliges the next block to activate a feature.
   *
   * @param speculative whether the block is our own. Other nodes may know a feature that this one
   *     does not, so that is then no verdict on the transaction.
   */
  public void preactivate(WritableState state, Digest digest, TimePoint now, boolean speculative) {
    ErrorCode refusal =
        speculative ? ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION : ErrorCode.PROTOCOL_FEATURE_BAD_BLOCK;
    Feature feature = catalog.requireReady(digest, now, refusal);
    ProtocolStateRow row = ProtocolStateRow.of(state);
    FeatureSet activeOrDue = row.features().withDigests(row.preactivatedProtocolFeatures());
    if (activeOrDue.has(feature)) {
      throw ErrorCode.PROTOCOL_FEATURE.because(feature + " is already active or pre-activated");
    }
    if (!activeOrDue.hasDependenciesOf(feature)) {
      throw ErrorCode.PROTOCOL_FEATURE.because(
          feature + " must be pre-activated after " + feature.dependencies());
    }
    var due = new ArrayList<>(row.preactivatedProtocolFeatures());
    due.add(digest);
    state.update(
        Tables.PROTOCOL_STATE,
        new ProtocolStateRow(
            row.activatedProtocolFeatures(),
            due,
            row.whitelistedIntrinsics(),
            row.numSupportedKeyTypes()));
  }

  /**
   * Starts a block with the activations in its header, which {@link
   * FeatureCatalog#checkActivations} has passed. They must include all that was pre-activated. What
   * a feature does to deferred transactions and their RAM is left to the caller.
   *
   * @return the features that are active in the block
   */
  public FeatureSet activate(WritableState state, List<Digest> activations, long blockNum) {
    ProtocolStateRow row = ProtocolStateRow.of(state);
    List<Feature> features =
        checkAgainstPreactivated(activations, row.preactivatedProtocolFeatures());
    if (!features.isEmpty()) {
      row = afterActivating(row, features, blockNum);
      state.update(Tables.PROTOCOL_STATE, row);
    }
    return row.features();
  }

  private List<Feature> checkAgainstPreactivated(List<Digest> activations, List<Digest> due) {
    var features = new ArrayList<Feature>(activations.size());
    for (Digest digest : activations) {
      Feature feature = Feature.require(digest);
      if (features.contains(feature)) {
        throw ErrorCode.BLOCK_VALIDATE.because("the block activates " + feature + " twice");
      }
      if (!due.contains(digest) && catalog.restrictions(feature).preactivationRequired()) {
        throw ErrorCode.PROTOCOL_FEATURE.because(feature + " has to be pre-activated first");
      }
      features.add(feature);
    }
    if (!activations.containsAll(due)) {
      throw ErrorCode.BLOCK_VALIDATE.because(
          "the block must activate all that was pre-activated: " + FeatureSet.ofDigests(due));
    }
    return features;
  }

  private ProtocolStateRow afterActivating(
      ProtocolStateRow row, List<Feature> features, long blockNum) {
    var activated = new ArrayList<>(row.activatedProtocolFeatures());
    var imports = new ArrayList<>(row.whitelistedIntrinsics());
    for (Feature feature : features) {
      activated.add(new Activation(feature.digest(), blockNum));
      imports.addAll(hostFunctionsAddedBy.apply(feature));
    }
    long keyTypes =
        features.contains(Feature.WEBAUTHN_KEY)
            ? ChainConstants.WEBAUTHN_KEY_TYPES
            : row.numSupportedKeyTypes();
    return new ProtocolStateRow(activated, List.of(), imports, keyTypes);
  }
}
