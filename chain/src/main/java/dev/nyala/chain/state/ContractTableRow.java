package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * One scope of a contract's table. It exists while it holds a row; {@code count} includes secondary
 * rows.
 */
public record ContractTableRow(long id, Name code, Name scope, Name table, Name payer, long count)
    implements Packable {

  public static ContractTableRow read(long id, ByteReader in) {
    return new ContractTableRow(
        id, in.readName(), in.readName(), in.readName(), in.readName(), in.readUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(code).writeName(scope).writeName(table).writeName(payer).writeUint32(count);
  }

  public static Key key(Name code, Name scope, Name table) {
    return Key.of(code.bits(), scope.bits(), table.bits());
  }

  /** The prefix of this table's primary and secondary rows. */
  public Key rowPrefix() {
    return Key.of(id);
  }

  public ContractTableRow withCount(long count) {
    return new ContractTableRow(id, code, scope, table, payer, count);
  }
}
