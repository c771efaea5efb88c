package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The five types of secondary key, in the order in which snapshots list them. */
public enum SecondaryKind {
  UINT64("64", 8, 128),
  UINT128("128", 16, 144),
  /** Two 128-bit numbers, the more significant first. */
  UINT256("256", 32, 160),
  FLOAT64("_double", 8, 128),
  FLOAT128("_long_double", 16, 144);

  /** The secondary indices that a table's name has room for. */
  public static final int MAX_INDICES = 16;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final String suffix;
  private final int size;
  private final int billableSize;

  SecondaryKind(String suffix, int size, int billableSize) {
    this.suffix = suffix;
    this.size = size;
    this.billableSize = billableSize;
  }

  /** The table in which the contract library keeps a table's index. The first shares its name. */
  public static Name indexTable(Name table, int number) {
    return new Name((table.bits() & -MAX_INDICES) | number);
  }

  /** What follows "idx" or "index" in the names of host functions, snapshot sections and deltas. */
  public String suffix() {
    return suffix;
  }

  /** The bytes in a key. */
  public int size() {
    return size;
  }

  /** The RAM that a row costs. */
  public int billableSize() {
    return billableSize;
  }

  /**
   * A row's place in {@link Tables#bySecondary}. Primary keys 0 and -1 give the bounds of a run of
   * equal secondary keys. The two floating-point zeros are equal; callers refuse NaN.
   */
  public Key orderedKey(long tableId, Bytes secondary, long primaryKey) {
    long first = word(secondary, 0);
    return switch (this) {
      case UINT64 -> Key.of(tableId, first, primaryKey);
      case UINT128 -> Key.of(tableId, word(secondary, 1), first, primaryKey);
      case UINT256 ->
          Key.of(
              tableId,
              word(secondary, 1),
              first,
              word(secondary, 3),
              word(secondary, 2),
              primaryKey);
      case FLOAT64 ->
          Key.of(tableId, isBelowZero(first, 0) ? ~first : first | Long.MIN_VALUE, primaryKey);
      case FLOAT128 -> {
        long high = word(secondary, 1);
        yield isBelowZero(high, first)
            ? Key.of(tableId, ~high, ~first, primaryKey)
            : Key.of(tableId, high | Long.MIN_VALUE, first, primaryKey);
      }
    };
  }

  private static boolean isBelowZero(long high, long low) {
    return high < 0 && ((high << 1) | low) != 0;
  }

  private static long word(Bytes key, int index) {
    return (long) WORD.get(key.unsafeArray(), index * Long.BYTES);
  }
}
