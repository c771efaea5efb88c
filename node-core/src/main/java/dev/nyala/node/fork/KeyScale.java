package dev.nyala.node.fork;

import static java.math.BigInteger.ONE;

import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.math.BigInteger;

/**
 * One kind of key as positions: whole numbers that sort as the keys do, and that {@code
 * get_table_rows} can be given without loss.
 */
record KeyScale(SecondaryKind kind) {
  /** More than {@code next_key} is off by, with its 17 decimals. */
  private static final double ROUNDING = 1e-17;

  int words() {
    return kind.size() / Long.BYTES;
  }

  boolean isFloat() {
    return kind == SecondaryKind.FLOAT64 || kind == SecondaryKind.FLOAT128;
  }

  String keyType() {
    return switch (kind) {
      case UINT64 -> "i64";
      case UINT128 -> "i128";
      case UINT256 -> "sha256";
      case FLOAT64 -> "float64";
      case FLOAT128 -> "float128";
    };
  }

  BigInteger min() {
    return isFloat() ? ofDouble(Double.NEGATIVE_INFINITY) : BigInteger.ZERO;
  }

  BigInteger max() {
    return isFloat() ? ofDouble(Double.POSITIVE_INFINITY) : allOnes();
  }

  /** The highest position up to this one that a key can have. -0 is filed under 0. */
  BigInteger floor(BigInteger position) {
    boolean isMinusZero = isFloat() && position.equals(allOnes().shiftRight(1));
    return isMinusZero ? position.subtract(ONE) : position.min(max());
  }

  BigInteger positionOf(Bytes key) {
    Key ordered = kind.orderedKey(0, key, 0);
    return new NumberedKeys(Key.of(0), words()).numberOf(ordered);
  }

  /** The key as a contract stores it. */
  Bytes keyAt(BigInteger position) {
    BigInteger bits = bitsAt(position);
    var out = new ByteWriter();
    for (int i = 0; i < words(); i++) {
      // A key of 256 bits has its more significant half first.
      int word = kind == SecondaryKind.UINT256 ? i ^ 2 : i;
      out.writeUint64(bits.shiftRight(word * Long.SIZE).longValue());
    }
    return out.toBytes();
  }

  /** As a bound, with {@code encode_type} hex. */
  String textAt(BigInteger position) {
    return switch (kind) {
      case UINT64, UINT128, FLOAT128 -> bitsAt(position).toString();
      case UINT256 -> "%064x".formatted(position);
      case FLOAT64 ->
          Double.toString(Double.longBitsToDouble(bitsAt(position).longValue()))
              .replace("Infinity", "inf");
    };
  }

  /** The position of a {@code next_key}, which for a float is only near the true one. */
  BigInteger near(String nextKey) {
    return isFloat()
        ? ofDouble(doubleOf(nextKey))
        : new BigInteger(nextKey, kind == SecondaryKind.UINT256 ? 16 : 10);
  }

  /** A position that the key behind a {@code next_key} is not below. */
  BigInteger justBelow(String nextKey) {
    return isFloat() ? ofDouble(Math.nextDown(doubleOf(nextKey) - ROUNDING)) : near(nextKey);
  }

  /** A position that the key behind a {@code next_key} is not above. */
  BigInteger justAbove(String nextKey) {
    return isFloat() ? ofDouble(Math.nextUp(doubleOf(nextKey) + ROUNDING)) : near(nextKey);
  }

  /** The key as a row's field would hold it. */
  Bytes asField(Bytes key) {
    return kind == SecondaryKind.UINT256 ? Bytes.fromHex(textAt(positionOf(key))) : key;
  }

  BigInteger positionOfField(Bytes field) {
    return kind == SecondaryKind.UINT256 ? new BigInteger(1, field.toArray()) : positionOf(field);
  }

  private static double doubleOf(String text) {
    return Double.parseDouble(text.replace("inf", "Infinity"));
  }

  private BigInteger ofDouble(double value) {
    var out = new ByteWriter();
    if (kind == SecondaryKind.FLOAT64) {
      out.writeInt64(Double.doubleToRawLongBits(value));
    } else {
      var bits = Float128.fromDouble(value).bits();
      out.writeInt64(bits.low()).writeInt64(bits.high());
    }
    return positionOf(out.toBytes());
  }

  private BigInteger bitsAt(BigInteger position) {
    int sign = kind.size() * Byte.SIZE - 1;
    if (!isFloat()) {
      return position;
    }
    return position.testBit(sign) ? position.clearBit(sign) : position.xor(allOnes());
  }

  private BigInteger allOnes() {
    return ONE.shiftLeft(kind.size() * Byte.SIZE).subtract(ONE);
  }
}
