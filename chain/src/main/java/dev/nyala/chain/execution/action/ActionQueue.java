package dev.nyala.chain.execution.action;

import dev.nyala.chain.execution.ScheduledAction;
import dev.nyala.chain.execution.operation.Operation.ActionCreated;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.trace.TraceRecorder;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The receivers of one action, and the inline actions that they send, in the order of running. */
final class ActionQueue {
  /** Most actions have a few receivers, and searching those beats hashing. */
  private static final int SEARCHED_RECEIVERS = 8;

  private final TraceRecorder trace;
  private final OperationLog operations;
  private final List<ScheduledAction> receivers = new ArrayList<>(4);
  private final Deque<ScheduledAction> contextFreeInline = new ArrayDeque<>(0);
  private final Deque<ScheduledAction> inline = new ArrayDeque<>(0);

  /** The receivers beyond those that are searched. */
  private @Nullable Set<Name> laterReceivers;

  private int position;
  private ScheduledAction current;

  ActionQueue(TraceRecorder trace, OperationLog operations, ScheduledAction first) {
    this.trace = trace;
    this.operations = operations;
    current = first;
    receivers.add(first);
  }

  /** The action on the receiver that is running. */
  ScheduledAction current() {
    return current;
  }

  /** Returns false if every receiver has run. */
  boolean moveToNextReceiver() {
    if (++position == receivers.size()) {
      return false;
    }
    current = receivers.get(position);
    return true;
  }

  /** Adds a receiver, unless it is one already. */
  void addReceiver(Name recipient) {
    for (int i = 0; i < Math.min(receivers.size(), SEARCHED_RECEIVERS); i++) {
      if (receivers.get(i).receiver().equals(recipient)) {
        return;
      }
    }
    if (receivers.size() >= SEARCHED_RECEIVERS) {
      laterReceivers = laterReceivers == null ? new HashSet<>() : laterReceivers;
      if (!laterReceivers.add(recipient)) {
        return;
      }
    }
    receivers.add(schedule(current.action(), recipient, false));
    operations.add(ActionCreated.NOTIFY);
  }

  void addInline(Action action, boolean contextFree) {
    (contextFree ? contextFreeInline : inline).add(schedule(action, action.account(), contextFree));
    operations.add(contextFree ? ActionCreated.CFA_INLINE : ActionCreated.INLINE);
  }

  /** Takes the next inline action: the context-free ones first, each kind as it was sent. */
  @Nullable ScheduledAction pollInline() {
    return contextFreeInline.isEmpty() ? inline.poll() : contextFreeInline.poll();
  }

  private ScheduledAction schedule(Action action, Name receiver, boolean contextFree) {
    return trace.schedule(action, receiver, contextFree, current, receivers.getFirst());
  }
}
