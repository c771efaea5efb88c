package dev.nyala.chain.execution;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One action on its way to one receiver, and then what came of it. */
final class Delivery {
  final Action action;
  final Name receiver;
  final boolean contextFree;

  /** Its place among the transaction's deliveries, from 1, in the order they were scheduled. */
  final int ordinal;

  /** The delivery that sent or notified it, or null if the transaction lists it. */
  final @Nullable Delivery creator;

  /** The ordinal of the nearest ancestor that is not a notification, or 0. */
  final int ancestorOrdinal;

  Bytes returnValue = Bytes.EMPTY;

  /** Null unless it succeeded. */
  @Nullable ActionReceipt receipt;

  @Nullable ChainException error;
  Bytes console = Bytes.EMPTY;
  long elapsedMicros;
  private @Nullable SortedMap<Name, Long> ramDeltas;

  Delivery(
      Action action,
      Name receiver,
      boolean contextFree,
      int ordinal,
      @Nullable Delivery creator,
      int ancestorOrdinal) {
    this.action = action;
    this.receiver = receiver;
    this.contextFree = contextFree;
    this.ordinal = ordinal;
    this.creator = creator;
    this.ancestorOrdinal = ancestorOrdinal;
  }

  /** Whether the receiver is not the contract that the action belongs to. */
  boolean isNotification() {
    return !receiver.equals(action.account());
  }

  void addRamDelta(Name account, long delta) {
    if (ramDeltas == null) {
      ramDeltas = new TreeMap<>();
    }
    ramDeltas.merge(account, delta, Long::sum);
  }

  /** The net change of each account's RAM, by name. */
  List<AccountDelta> ramDeltas() {
    if (ramDeltas == null) {
      return List.of();
    }
    var deltas = new ArrayList<AccountDelta>(ramDeltas.size());
    ramDeltas.forEach((account, delta) -> deltas.add(new AccountDelta(account, delta)));
    return deltas;
  }
}
