package dev.nyala.statehistory.kafka;

import dev.nyala.chain.query.Abis;
import dev.nyala.chain.state.SystemNames;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ABIs at one point of a block. It moves on as it is shown the block's actions. */
final class BlockAbis implements AbiSource {
  private final Abis checked;
  private final Function<Name, Bytes> atStart;
  private final Map<Name, Bytes> known = new HashMap<>();

  BlockAbis(Abis checked, Function<Name, Bytes> atStart) {
    this.checked = checked;
    this.atStart = atStart;
  }

  @Override
  public @Nullable Abi abiOf(Name account) {
    return checked.of(account, known.computeIfAbsent(account, atStart));
  }

  /** Follows an action that took effect. */
  void pass(RecordedAction action) {
    Action act = action.act();
    if (action.receiver().equals(SystemNames.EOSIO)
        && act.account().equals(SystemNames.EOSIO)
        && act.name().equals(SystemNames.SETABI)) {
      var in = new ByteReader(act.data());
      known.put(in.readName(), in.readBytes());
    }
  }
}
