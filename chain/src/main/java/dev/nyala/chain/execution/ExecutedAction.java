package dev.nyala.chain.execution;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.ActionReceipt;

/** All that a block keeps of a delivery: what its leaf in the action tree is made from. */
record ExecutedAction(Name account, Name name, ActionReceipt receipt) {
  Digest legacyDigest() {
    return receipt.legacyDigest();
  }

  Digest savannaDigest() {
    return receipt.savannaDigest(account, name);
  }
}
