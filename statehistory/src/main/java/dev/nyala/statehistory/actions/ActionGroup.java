package dev.nyala.statehistory.actions;

import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Gatherer;
import java.util.stream.Stream;

/**
 * An action with its notifications, which run right after it. A search counts them as one, under
 * the first's sequence number.
 *
 * @param first the action itself or, if the filters dropped that, a notification
 */
public record ActionGroup(ActionTrace first, List<ActionReceipt> receipts) {
  /** The actions must come in the order in which they ran. They are read lazily. */
  static Stream<ActionGroup> of(Stream<ActionTrace> actions) {
    return actions.gather(
        Gatherer.<ActionTrace, List<ActionGroup>, ActionGroup>ofSequential(
            ArrayList::new,
            (open, action, done) -> {
              boolean goesOn =
                  open.isEmpty()
                      || open.getFirst().includes(action)
                      || done.push(open.removeFirst());
              if (open.isEmpty()) {
                open.add(new ActionGroup(action, new ArrayList<>()));
              }
              open.getFirst().receipts().add(action.receipt().orElseThrow());
              return goesOn;
            },
            (open, done) -> open.forEach(done::push)));
  }

  public long sequence() {
    return receipts.getFirst().globalSequence();
  }

  private boolean includes(ActionTrace action) {
    return action.trxId().equals(first.trxId())
        && action.blockNum() == first.blockNum()
        && originOf(action) == originOf(first);
  }

  private static int originOf(ActionTrace action) {
    boolean isNotification =
        !action.receiver().equals(action.act().account()) && action.creatorActionOrdinal() > 0;
    return isNotification
        ? action.closestUnnotifiedAncestorActionOrdinal()
        : action.actionOrdinal();
  }
}
