package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Objects;

/**
 * The chain's limits on key-value stores. There is no row until a privileged contract sets them.
 */
public record KeyValueLimitsRow(long maxKeySize, long maxValueSize, long maxIterators)
    implements Packable {
  public static final KeyValueLimitsRow DEFAULT = new KeyValueLimitsRow(1_024, 1 << 20, 1_024);

  /**
   * What {@link #maxKeySize} can be raised to. Keys are copied and compared whole, in every cache.
   */
  public static final int KEY_SIZE_CEILING = 4_096;

  public KeyValueLimitsRow {
    if (maxKeySize > KEY_SIZE_CEILING) {
      throw ErrorCode.KV_LIMIT_EXCEEDED.because(
          "keys can be allowed up to " + KEY_SIZE_CEILING + " bytes, not " + maxKeySize);
    }
  }

  public static KeyValueLimitsRow of(StateReader state) {
    return Objects.requireNonNullElse(state.get(Tables.KEY_VALUE_LIMITS, Key.EMPTY), DEFAULT);
  }

  public static KeyValueLimitsRow read(ByteReader in) {
    return new KeyValueLimitsRow(in.readUint32(), in.readUint32(), in.readUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(maxKeySize).writeUint32(maxValueSize).writeUint32(maxIterators);
  }
}
