package dev.nyala.statehistory.kafka;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ABIs at one point of a block. It moves on as it is shown the block's actions. */
final class BlockAbis implements AbiSource {
  private final AbiCache checked;
  private final Function<Name, Bytes> atStart;
  private final Map<Name, Bytes> known = new HashMap<>();
  private final Map<Name, KeyValueTables> keyValueTables = new HashMap<>();

  BlockAbis(AbiCache checked, Function<Name, Bytes> atStart) {
    this.checked = checked;
    this.atStart = atStart;
  }

  @Override
  public @Nullable Abi abiOf(Name account) {
    return checked.of(account, packed(account));
  }

  /** The table that the pair is a row of; empty for an index's entry, and for any other key. */
  Optional<KeyValueTables.TableType> tableOf(KeyValueRow pair) {
    KeyValueTables tables = keyValueTables.computeIfAbsent(pair.contract(), this::keyValueTablesOf);
    return KeyValueTables.tableOf(pair.key())
        .flatMap(tables::named)
        .filter(
            table ->
                table
                    .prefixOf(table.primary())
                    .equals(
                        Bytes.copyOf(pair.key().unsafeArray(), 0, KeyValueTables.PREFIX_BYTES)));
  }

  private KeyValueTables keyValueTablesOf(Name account) {
    try {
      return KeyValueTables.in(packed(account));
    } catch (ChainException _) {
      return KeyValueTables.NONE;
    }
  }

  private Bytes packed(Name account) {
    return known.computeIfAbsent(account, atStart);
  }

  /** Follows an action that took effect. */
  void pass(RecordedAction action) {
    SetAbi.in(action.receiver(), action.act())
        .ifPresent(
            change -> {
              known.put(change.account(), change.abi());
              keyValueTables.clear();
            });
  }
}
