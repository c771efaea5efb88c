package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/** What the history holds for an action that took effect. */
sealed interface KeptAction extends Packable permits StoredAction, SharedAction {
  /** A whole action starts with its ordinal, which is never the mark of a shared one. */
  static KeptAction read(byte[] stored) {
    var in = new ByteReader(stored);
    return in.readInt32() == SharedAction.MARK
        ? SharedAction.read(in)
        : StoredAction.read(new ByteReader(stored));
  }

  long blockNum();

  Digest trxId();

  /** Those in whose history it is. */
  List<Name> accounts();
}
