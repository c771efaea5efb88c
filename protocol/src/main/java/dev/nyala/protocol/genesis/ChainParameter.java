package dev.nyala.protocol.genesis;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.List;
import java.util.Locale;

/** Each field of {@link ChainConfig}, in wire order, for code that treats them all alike. */
public enum ChainParameter {
  MAX_BLOCK_NET_USAGE(0, 8),
  TARGET_BLOCK_NET_USAGE_PCT(1, 4),
  MAX_TRANSACTION_NET_USAGE(2, 4),
  BASE_PER_TRANSACTION_NET_USAGE(3, 4),
  NET_USAGE_LEEWAY(4, 4),
  CONTEXT_FREE_DISCOUNT_NET_USAGE_NUM(5, 4),
  CONTEXT_FREE_DISCOUNT_NET_USAGE_DEN(6, 4),
  MAX_BLOCK_CPU_USAGE(7, 4),
  TARGET_BLOCK_CPU_USAGE_PCT(8, 4),
  MAX_TRANSACTION_CPU_USAGE(9, 4),
  MIN_TRANSACTION_CPU_USAGE(10, 4),
  MAX_TRANSACTION_LIFETIME(11, 4),
  DEFERRED_TRX_EXPIRATION_WINDOW(12, 4),
  MAX_TRANSACTION_DELAY(13, 4),
  MAX_INLINE_ACTION_SIZE(14, 4),
  MAX_INLINE_ACTION_DEPTH(15, 2),
  MAX_AUTHORITY_DEPTH(16, 2),
  MAX_ACTION_RETURN_VALUE_SIZE(17, 4);

  /** All parameters; a parameter's id is its index here. */
  public static final List<ChainParameter> ALL = List.of(values());

  /** The parameters that a genesis holds: all but the last. */
  public static final List<ChainParameter> V0 = ALL.subList(0, ALL.size() - 1);

  private final int id;
  private final int size;

  ChainParameter(int id, int size) {
    this.id = id;
    this.size = size;
  }

  /** The number by which a contract names this parameter. */
  public int id() {
    return id;
  }

  /** The width of the unsigned value, in bytes. */
  public int size() {
    return size;
  }

  public String wireName() {
    return name().toLowerCase(Locale.ROOT);
  }

  public long readValue(ByteReader in) {
    return switch (size) {
      case 2 -> in.readUint16();
      case 4 -> in.readUint32();
      default -> in.readUint64();
    };
  }

  public void writeValue(ByteWriter out, long value) {
    switch (size) {
      case 2 -> out.writeUint16((int) value);
      case 4 -> out.writeUint32(value);
      default -> out.writeUint64(value);
    }
  }
}
