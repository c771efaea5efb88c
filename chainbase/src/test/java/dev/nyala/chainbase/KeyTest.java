package dev.nyala.chainbase;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class KeyTest {
  /** Mostly zeros and ones, so that keys often share long prefixes and carry when incremented. */
  @Provide
  Arbitrary<byte[]> bytes() {
    return Arbitraries.of((byte) 0, (byte) 0, (byte) 1, (byte) -1)
        .array(byte[].class)
        .ofMaxSize(40);
  }

  @Property(seed = "1", tries = 300)
  void ordersAsUnsignedBytes(
      @ForAll("bytes") byte[] shared, @ForAll("bytes") byte[] a, @ForAll("bytes") byte[] b) {
    Key left = Key.builder().fixed(shared).fixed(a).build();
    Key right = Key.builder().fixed(shared).fixed(b).build();
    assertThat(Integer.signum(left.compareTo(right)))
        .isEqualTo(Integer.signum(Arrays.compareUnsigned(a, b)));
    assertThat(left.equals(right)).isEqualTo(Arrays.equals(a, b));
    assertThat(Key.ofBytes(left.toBytes())).isEqualTo(left).hasSameHashCodeAs(left);
    assertThat(left.successor().predecessor()).isEqualTo(left).hasSameHashCodeAs(left);
  }

  @Property(seed = "2", tries = 300)
  void aPrefixRangeHoldsExactlyTheKeysThatStartWithIt(
      @ForAll("bytes") byte[] prefix, @ForAll("bytes") byte[] other) {
    KeyRange range = KeyRange.prefix(Key.ofBytes(prefix));
    int mismatch = Arrays.mismatch(prefix, other);
    assertThat(range.contains(Key.ofBytes(other)))
        .isEqualTo(mismatch == -1 || mismatch == prefix.length);
    assertThat(range.contains(Key.builder().fixed(prefix).fixed(other).build())).isTrue();
  }

  @Example
  void numbersOrderUnsignedUnlessMarkedSigned() {
    assertThat(Key.of(1)).isLessThan(Key.of(-1));
    assertThat(Key.of(Key.signed(-1))).isLessThan(Key.of(Key.signed(1)));
    assertThat(Key.of(1, 2, 3, 4)).isEqualTo(Key.builder().u64(1).u64(2).u64(3).u64(4).build());
  }

  @Example
  void aPrefixThatEndsInOnesExcludesTheShorterKeyAfterIt() {
    Key next = Key.ofBytes(new byte[] {0, 0, 0, 0, 0, 0, 1});
    assertThat(KeyRange.prefix(Key.of(0xFF)).contains(next)).isFalse();
    assertThat(KeyRange.prefix(Key.of(-1)).contains(Key.of(-1, -1))).isTrue();
  }
}
