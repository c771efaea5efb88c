package dev.nyala.node.fork;

import static java.math.BigInteger.ONE;
import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import java.math.BigInteger;

/**
 * The keys that are a one-word prefix and {@code words} more, as numbers. An API's bounds are
 * numbers and are both included, while a range's may be any bytes.
 */
record NumberedKeys(Key prefix, int words) {
  private static final BigInteger LAST_WORD = ONE.shiftLeft(Long.SIZE).subtract(ONE);

  static BigInteger unsigned(long word) {
    return BigInteger.valueOf(word).and(LAST_WORD);
  }

  /** A number without its last word. */
  static BigInteger head(BigInteger number) {
    return number.shiftRight(Long.SIZE);
  }

  static BigInteger join(BigInteger head, long lastWord) {
    return head.shiftLeft(Long.SIZE).or(unsigned(lastWord));
  }

  static BigInteger firstOfHead(BigInteger number) {
    return number.andNot(LAST_WORD);
  }

  static BigInteger lastOfHead(BigInteger number) {
    return number.or(LAST_WORD);
  }

  BigInteger max() {
    return ONE.shiftLeft(words * Long.SIZE).subtract(ONE);
  }

  /** Above {@link #highestIn} if no key fits in the range, which must lie within the prefix. */
  BigInteger lowestIn(KeyRange range) {
    return ceiling(range.start());
  }

  BigInteger highestIn(KeyRange range) {
    Key end = requireNonNull(range.end());
    return end.word(0) == prefix.word(0) ? ceiling(end).subtract(ONE) : max();
  }

  /** The widest range that has no keys but those from {@code low} to {@code high}. */
  KeyRange between(BigInteger low, BigInteger high) {
    KeyRange range = KeyRange.prefix(prefix);
    range = low.signum() > 0 ? range.above(keyOf(low.subtract(ONE))) : range;
    return high.compareTo(max()) < 0 ? range.below(keyOf(high.add(ONE))) : range;
  }

  BigInteger numberOf(Key key) {
    BigInteger number = BigInteger.ZERO;
    for (int i = 1; i <= words; i++) {
      number = join(number, key.word(i));
    }
    return number;
  }

  private BigInteger ceiling(Key key) {
    return key.length() > (1 + words) * Long.BYTES ? numberOf(key).add(ONE) : numberOf(key);
  }

  private Key keyOf(BigInteger number) {
    var key = Key.builder().u64(prefix.word(0));
    for (int i = words - 1; i >= 0; i--) {
      key = key.u64(number.shiftRight(i * Long.SIZE).longValue());
    }
    return key.build();
  }
}
