package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** A row that a contract stored. */
public record ContractRow(long tableId, long primaryKey, Name payer, Bytes value)
    implements TableEntry {

  public static ContractRow read(long tableId, ByteReader in) {
    return new ContractRow(tableId, in.readUint64(), in.readName(), in.readLargeBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(primaryKey).writeName(payer).writeLargeBytes(value);
  }

  public static Key key(long tableId, long primaryKey) {
    return Key.of(tableId, primaryKey);
  }

  public ContractRow withValue(Bytes value) {
    return new ContractRow(tableId, primaryKey, payer, value);
  }

  public long billableSize() {
    return BillableSize.CONTRACT_ROW + value.size();
  }
}
