package dev.nyala.chain.feature;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FeatureSetTest {
  /** Fails when the features outgrow the set's bits, which would alias them in silence. */
  @Test
  void eachFeatureHasABitOfItsOwn() {
    assertThat(Feature.values())
        .allSatisfy(
            feature -> assertThat(FeatureSet.of(feature).toList()).containsExactly(feature));
  }
}
