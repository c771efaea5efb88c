package dev.nyala.chain.execution.action;

import dev.nyala.protocol.Name;

/** The actions that the chain itself carries out when an account receives its own action. */
public interface NativeHandler {
  /** Whether this action of this account is native. */
  boolean handles(Name contract, Name action);

  /** Carries out the context's action, before any contract on the account sees it. */
  void apply(ActionContext context);
}
