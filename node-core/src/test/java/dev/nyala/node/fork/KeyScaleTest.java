package dev.nyala.node.fork;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.httpapi.chain.KeyForms;
import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KeyScaleTest {
  @ParameterizedTest
  @EnumSource
  void aBoundNamesItsKeyExactlyAndANextKeyLiesBetweenItsNeighbours(SecondaryKind kind) {
    var scale = new KeyScale(kind);
    KeyForms.Form form = KeyForms.secondary(scale.keyType(), "hex");
    var random = new Random(1);
    for (int i = 0; i < 500; i++) {
      BigInteger position = new BigInteger(8 * kind.size(), random);
      if (position.compareTo(scale.min()) > 0 && position.compareTo(scale.max()) < 0) {
        Bytes key = scale.keyAt(position);
        assertThat(scale.positionOf(key)).isEqualTo(position);
        assertThat(form.parse().apply(scale.textAt(position))).isEqualTo(key);
        String told = form.show().apply(key);
        assertThat(position).isBetween(scale.justBelow(told), scale.justAbove(told));
      }
    }
  }

  @Test
  void noBoundBelowZeroTakesZeroIn() {
    var scale = new KeyScale(SecondaryKind.FLOAT64);
    assertThat(scale.textAt(scale.floor(scale.near("0.0").subtract(ONE)))).isEqualTo("-4.9E-324");
  }

  @Test
  void aRangesEdgesAreRoundedInwardToWholeKeys() {
    var keys = new NumberedKeys(Key.of(255), 1);
    KeyRange all = KeyRange.prefix(Key.of(255));
    KeyRange open = all.above(Key.of(255, 3)).below(Key.of(255, 9));
    assertThat(keys.lowestIn(open)).isEqualTo(4);
    assertThat(keys.highestIn(open)).isEqualTo(8);
    assertThat(keys.between(keys.lowestIn(open), keys.highestIn(open))).isEqualTo(open);
    assertThat(keys.between(keys.lowestIn(all), keys.highestIn(all))).isEqualTo(all);
  }
}
