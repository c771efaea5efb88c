package dev.nyala.chain.execution.database;

import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chainbase.WritableState;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The database as one action and its notifications see it. Each part is made when first used, since
 * most actions need only one.
 */
public final class ContractDatabase {
  private final WritableState state;
  private final RunningContract contract;

  private @Nullable PrimaryIndex primary;
  private @Nullable Map<SecondaryKind, SecondaryIndex> secondary;
  private @Nullable KeyValueStore keyValues;

  public ContractDatabase(WritableState state, RunningContract contract) {
    this.state = state;
    this.contract = contract;
  }

  public PrimaryIndex primary() {
    if (primary == null) {
      primary = new PrimaryIndex(state, contract);
    }
    return primary;
  }

  public SecondaryIndex secondary(SecondaryKind kind) {
    if (secondary == null) {
      secondary = new EnumMap<>(SecondaryKind.class);
    }
    return secondary.computeIfAbsent(kind, _ -> new SecondaryIndex(state, contract, kind));
  }

  public KeyValueStore keyValues() {
    if (keyValues == null) {
      keyValues = new KeyValueStore(state, contract);
    }
    return keyValues;
  }

  /** As in nodeos, a notified contract inherits the table iterators but not the key-value ones. */
  public void onNextReceiver() {
    keyValues = null;
  }
}
