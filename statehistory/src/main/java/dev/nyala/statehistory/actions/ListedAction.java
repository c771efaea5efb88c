package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.ActionTrace;
import java.util.List;

/** An action that took effect, and the accounts in whose history it is. Some may come twice. */
record ListedAction(ActionTrace trace, List<Name> accounts) {}
