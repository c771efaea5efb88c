package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.ActionTrace;

/** One of an account's ABIs, by the count of its {@code setabi}s. */
record AbiId(Name account, long sequence) {
  static AbiId of(ActionTrace action) {
    return new AbiId(action.act().account(), PastAbis.abiSequenceOf(action));
  }
}
