package dev.nyala.protocol.action;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import java.util.Optional;

/** Replaces an account's ABI. */
public record SetAbi(Name account, Bytes abi) implements NativeAction {
  public static SetAbi read(ByteReader in) {
    return new SetAbi(in.readName(), in.readBytes());
  }

  /** The change that an executed action made for this receiver, if it is {@code setabi}. */
  public static Optional<SetAbi> in(Name receiver, Action action) {
    return receiver.equals(SystemNames.EOSIO)
            && action.account().equals(SystemNames.EOSIO)
            && action.name().equals(SystemNames.SETABI)
        ? Optional.of(read(new ByteReader(action.data())))
        : Optional.empty();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeBytes(abi);
  }

  @Override
  public Name actionName() {
    return SystemNames.SETABI;
  }
}
