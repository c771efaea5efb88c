package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import org.jspecify.annotations.Nullable;

/** An account, with its ABI as it was given: nothing checks that it is one. */
public record AccountRow(long id, Name name, BlockTimestamp creationDate, Bytes abi)
    implements Packable {

  public static AccountRow read(long id, ByteReader in) {
    return new AccountRow(id, in.readName(), in.readBlockTimestamp(), in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(name).writeBlockTimestamp(creationDate).writeBytes(abi);
  }

  public static Key key(Name name) {
    return Key.of(name.bits());
  }

  public static @Nullable AccountRow find(StateReader state, Name name) {
    return state.get(Tables.ACCOUNTS, key(name));
  }

  public AccountRow withAbi(Bytes abi) {
    return new AccountRow(id, name, creationDate, abi);
  }
}
