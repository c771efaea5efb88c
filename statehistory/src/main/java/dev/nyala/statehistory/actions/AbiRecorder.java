package dev.nyala.statehistory.actions;

import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Writes the ABIs that {@link PastAbis} reads. A fork takes none back: the branch that wins writes
 * over a number as it reaches it, and nothing asks for that number before.
 */
record AbiRecorder(IndexStore store) {
  /** Says that every change will be recorded from this block on. */
  void beginAt(long blockNum) {
    store.put(ActionTables.ABIS, Key.EMPTY, new ByteWriter().writeUint32(blockNum).toBytes());
  }

  /**
   * Records each ABI that a block set or replaced, whatever the filters keep.
   *
   * @param executed the actions that took effect, in order
   */
  void recordChanges(
      long blockNum, List<ActionTrace> executed, WriteLog writes, StateReader after) {
    Map<Name, List<SetAbi>> byAccount =
        executed.stream()
            .map(AbiRecorder::abiSetBy)
            .filter(Optional::isPresent)
            .map(Optional::get)
            .collect(Collectors.groupingBy(SetAbi::account));
    if (byAccount.isEmpty()) {
      return;
    }
    var before = new HashMap<Name, Bytes>();
    writes
        .changes(Tables.ACCOUNTS)
        .modified()
        .forEach(row -> before.put(row.before().name(), row.before().abi()));
    byAccount.forEach(
        (account, changes) -> {
          long sequence = PastAbis.abiSequenceOf(account, after) - changes.size();
          Bytes abi = before.getOrDefault(account, Bytes.EMPTY);
          for (SetAbi change : changes) {
            put(new AbiId(account, sequence++), blockNum, abi);
            abi = change.abi();
          }
          put(new AbiId(account, sequence), StoredAbi.NOT_SEEN, abi);
        });
  }

  /** Keeps the ABIs of these actions, which may be replaced while the history is off. */
  void recordUses(List<ListedAction> kept, StateReader after) {
    var seen = new HashSet<AbiId>();
    for (ListedAction action : kept) {
      AbiId id = AbiId.of(action.trace());
      if (seen.add(id) && isMissing(id)) {
        abiIn(after, id).ifPresent(abi -> put(id, StoredAbi.NOT_SEEN, abi));
      }
    }
  }

  /**
   * For a store of format 1, which held no ABIs: takes those of its actions from the state, and
   * from the {@code setabi} actions that it kept.
   */
  void recover(StateReader state) {
    var unusedSetAbis = new HashMap<Name, Long>();
    var lastUsed = new HashMap<Name, AbiId>();
    var old = new FormatOne(store);
    old.actions()
        .forEach(
            action -> {
              abiSetBy(action.trace())
                  .ifPresent(
                      set -> unusedSetAbis.put(set.account(), action.trace().globalSequence()));
              AbiId id = AbiId.of(action.trace());
              if (!id.equals(lastUsed.put(id.account(), id))) {
                Optional<Bytes> set =
                    Optional.ofNullable(unusedSetAbis.remove(id.account()))
                        .flatMap(sequence -> abiSetBy(old.action(sequence).trace()))
                        .map(SetAbi::abi);
                abiIn(state, id).or(() -> set).ifPresent(abi -> put(id, StoredAbi.NOT_SEEN, abi));
              }
            });
  }

  private static Optional<SetAbi> abiSetBy(ActionTrace action) {
    return SetAbi.in(action.receiver(), action.act());
  }

  private static Optional<Bytes> abiIn(StateReader state, AbiId id) {
    return Optional.ofNullable(AccountRow.find(state, id.account()))
        .filter(_ -> PastAbis.abiSequenceOf(id.account(), state) == id.sequence())
        .map(AccountRow::abi);
  }

  private boolean isMissing(AbiId id) {
    return store.changes().get(ActionTables.ABIS, ActionTables.abiKey(id.account(), id.sequence()))
        == null;
  }

  private void put(AbiId id, long replacedIn, Bytes abi) {
    store.put(
        ActionTables.ABIS,
        ActionTables.abiKey(id.account(), id.sequence()),
        Bytes.wrap(new StoredAbi(replacedIn, abi).pack()));
  }
}
