package dev.nyala.statehistory.actions;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.trace.ActionTrace;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the ABI that a contract had when an action ran. Where that is not known it finds none, and
 * the data stays hex: a later ABI might decode it to other values.
 *
 * @param head the state of the head block
 */
record PastAbis(ActionTables tables, StateReader head, AbiCache checked) {
  AbiSource of(ActionTrace action) {
    return account -> numbered(account, abiSequenceOf(action));
  }

  /** For a transaction's own actions, of which the history may have kept some or none. */
  AbiSource ofTransaction(long blockNum, List<ActionTrace> kept) {
    Map<Name, Set<Long>> sequences =
        kept.stream()
            .collect(
                Collectors.groupingBy(
                    action -> action.act().account(),
                    Collectors.mapping(PastAbis::abiSequenceOf, Collectors.toSet())));
    return account -> {
      Set<Long> used = sequences.get(account);
      if (used == null) {
        return throughout(blockNum, account);
      }
      return used.size() == 1 ? numbered(account, used.iterator().next()) : null;
    };
  }

  /** How many times the ABI of the action's contract had been set by then. */
  static long abiSequenceOf(ActionTrace action) {
    return action.receipt().orElseThrow().abiSequence();
  }

  static long abiSequenceOf(Name account, StateReader state) {
    AccountMetadataRow row = state.get(Tables.ACCOUNT_METADATA, AccountMetadataRow.key(account));
    return row == null ? 0 : row.abiSequence();
  }

  private @Nullable Abi numbered(Name account, long sequence) {
    StoredAbi stored = tables.abi(account, sequence);
    if (stored != null) {
      return checked.of(account, stored.abi());
    }
    AccountRow present = AccountRow.find(head, account);
    return present != null && abiSequenceOf(account, head) == sequence
        ? checked.of(account, present.abi())
        : null;
  }

  /** Null too if the block changed the ABI, or the history has missed a block since. */
  private @Nullable Abi throughout(long blockNum, Name account) {
    if (blockNum < tables.abiChangesSince()) {
      return null;
    }
    // Bisects for the first ABI that no earlier block had replaced.
    long present = abiSequenceOf(account, head);
    long low = 0;
    for (long high = present; low < high; ) {
      long middle = (low + high) / 2;
      if (replacedIn(account, middle) < blockNum) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < present && replacedIn(account, low) == blockNum ? null : numbered(account, low);
  }

  private long replacedIn(Name account, long sequence) {
    StoredAbi stored = tables.abi(account, sequence);
    return stored == null ? StoredAbi.NOT_SEEN : stored.replacedIn();
  }
}
