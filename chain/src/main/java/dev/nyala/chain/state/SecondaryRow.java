package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/**
 * An entry in one of a contract table's secondary indices.
 *
 * @param secondaryKey the bytes that the contract gave, as many as the {@link SecondaryKind} has
 */
public record SecondaryRow(long tableId, long primaryKey, Name payer, Bytes secondaryKey)
    implements TableEntry {
  public static SecondaryRow read(SecondaryKind kind, long tableId, ByteReader in) {
    return new SecondaryRow(
        tableId, in.readUint64(), in.readName(), Bytes.wrap(in.readRaw(kind.size())));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(primaryKey).writeName(payer).writeRaw(secondaryKey);
  }

  public static Key key(long tableId, long primaryKey) {
    return Key.of(tableId, primaryKey);
  }
}
