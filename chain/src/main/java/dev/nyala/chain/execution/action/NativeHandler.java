package dev.nyala.chain.execution.action;

import dev.nyala.protocol.Name;

/** The actions that the chain itself carries out when {@code eosio} receives its own action. */
public interface NativeHandler {
  /** Whether the action of this name is native. */
  boolean handles(Name action);

  /** Carries out the context's action, before any contract on {@code eosio} sees it. */
  void apply(ActionContext context);
}
