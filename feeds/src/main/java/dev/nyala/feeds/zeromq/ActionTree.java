package dev.nyala.feeds.zeromq;

import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.function.Consumer;

/** An action with its notifications and inline actions under it, as EOSIO 1 traced it. */
record ActionTree(RecordedAction action, List<ActionTree> inline) {
  /** One for each of the transaction's own actions, in the order in which they ran. */
  static List<ActionTree> of(RecordedTransaction transaction) {
    var roots = new ArrayList<ActionTree>();
    // What a notified account sends goes beside its notification, and not under it.
    var homeOfCreated = new HashMap<Long, List<ActionTree>>();
    for (RecordedAction action : transaction.executedActions()) {
      List<ActionTree> home = homeOfCreated.getOrDefault(action.creatorOrdinal(), roots);
      var tree = new ActionTree(action, new ArrayList<>());
      home.add(tree);
      boolean isNotification =
          action.creatorOrdinal() != 0 && !action.receiver().equals(action.act().account());
      homeOfCreated.put(action.ordinal(), isNotification ? home : tree.inline());
    }
    return roots;
  }

  /** Each action, in the order in which they ran. */
  void forEach(Consumer<RecordedAction> visitor) {
    visitor.accept(action);
    inline.forEach(tree -> tree.forEach(visitor));
  }
}
