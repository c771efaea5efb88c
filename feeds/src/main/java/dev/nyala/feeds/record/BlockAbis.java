package dev.nyala.feeds.record;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ABIs at one point of a block. It moves on as it is shown the block's actions. */
public final class BlockAbis implements AbiSource {
  /** A value whose JSON would pass this is published as its bytes alone. */
  private static final int MAX_DECODED_BYTES = 4 << 20;

  /**
   * An ABI can make megabytes of JSON from a byte, so the JSON must also be in proportion. Each
   * value is judged alone, and by no clock: a record is the same whatever is selected, and wherever
   * a feed resumes.
   */
  private static final int JSON_BYTES_PER_VALUE = 8 << 10;

  private static final int JSON_BYTES_PER_BYTE = 64;

  private final AbiCache checked;
  private final Function<Name, Bytes> atStart;
  private final Map<Name, Bytes> known = new HashMap<>();
  private final Map<Name, KeyValueTables> keyValueTables = new HashMap<>();

  public BlockAbis(AbiCache checked, Function<Name, Bytes> atStart) {
    this.checked = checked;
    this.atStart = atStart;
  }

  @Override
  public @Nullable Abi abiOf(Name account) {
    Abi abi = checked.of(account, packed(account));
    return abi == null ? null : abi.untimed();
  }

  @Override
  public boolean tryWrite(
      JsonWriter out, Name account, Function<Abi, @Nullable String> typeOf, Bytes data) {
    Optional<Bytes> json = decode(account, typeOf, data).json();
    int before = out.size();
    try {
      json.ifPresent(out::json);
      return json.isPresent();
    } catch (ChainException _) {
      out.truncate(before);
      return false;
    }
  }

  Value decode(Name account, Function<Abi, @Nullable String> typeOf, Bytes data) {
    long inProportion = JSON_BYTES_PER_VALUE + (long) JSON_BYTES_PER_BYTE * data.size();
    JsonWriter out = JsonWriter.limitedTo(Math.min(inProportion, MAX_DECODED_BYTES));
    return AbiSource.super.tryWrite(out, account, typeOf, data)
        ? new Value(data, Optional.of(out.toBytes()))
        : Value.undecoded(data);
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
  public void pass(RecordedAction action) {
    SetAbi.in(action.receiver(), action.act())
        .ifPresent(
            change -> {
              known.put(change.account(), change.abi());
              keyValueTables.clear();
            });
  }
}
