package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Arrays;

/** One pair in a contract's key-value store. */
public record KeyValueRow(Name contract, Bytes key, Bytes value, Name payer) implements Packable {
  public static KeyValueRow read(ByteReader in) {
    return new KeyValueRow(in.readName(), in.readLargeBytes(), in.readLargeBytes(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(contract).writeLargeBytes(key).writeLargeBytes(value).writeName(payer);
  }

  /**
   * A key that no row can have is cut short, to one that has the same place among those that rows
   * can have.
   */
  public static Key key(Name contract, Bytes key) {
    byte[] bytes = key.unsafeArray();
    return Key.builder()
        .u64(contract.bits())
        .fixed(
            bytes.length > KeyValueLimitsRow.KEY_SIZE_CEILING
                ? Arrays.copyOf(bytes, KeyValueLimitsRow.KEY_SIZE_CEILING + 1)
                : bytes)
        .build();
  }

  KeyValueRow withValue(Bytes value) {
    return new KeyValueRow(contract, key, value, payer);
  }

  public long billableSize() {
    return BillableSize.KEY_VALUE + key.size() + value.size();
  }
}
