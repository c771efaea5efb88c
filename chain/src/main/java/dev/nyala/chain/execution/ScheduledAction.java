package dev.nyala.chain.execution;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;

/**
 * An action that is to run on one receiver. Each notification is one of its own.
 *
 * @param sender the contract that sent it or asked for the notification; empty if the transaction
 *     lists it
 * @param ordinal its place in the transaction, from 1, in the order of scheduling
 * @param creatorOrdinal that of the action which sent it or asked for it, or 0
 * @param ancestorOrdinal that of its nearest ancestor that is not a notification, or 0
 */
public record ScheduledAction(
    Action action,
    Name receiver,
    boolean contextFree,
    Name sender,
    int ordinal,
    int creatorOrdinal,
    int ancestorOrdinal) {

  /** Whether the receiver is not the contract that the action belongs to. */
  public boolean isNotification() {
    return !receiver.equals(action.account());
  }
}
