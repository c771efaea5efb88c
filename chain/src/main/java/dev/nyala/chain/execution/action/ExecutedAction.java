package dev.nyala.chain.execution.action;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.ActionReceipt;

/** All that a block keeps of an action that ran: what its leaf in the action tree is made from. */
public record ExecutedAction(Name account, Name name, ActionReceipt receipt) {
  public Digest legacyDigest() {
    return receipt.legacyDigest();
  }

  public Digest savannaDigest() {
    return receipt.savannaDigest(account, name);
  }
}
