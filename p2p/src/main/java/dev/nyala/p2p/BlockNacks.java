package dev.nyala.p2p;

import dev.nyala.protocol.Digest;

/**
 * The block nacks exchanged with one peer. A nack says "I had this block already", and a run of
 * them asks for short notices in place of blocks. A nack with a zero id ends the run.
 */
final class BlockNacks {
  private static final int RUN_TOLERATED = 2;

  private int receivedRun;
  private long lastReceivedNum;
  private boolean hasSentRun;

  /** {@code isKnown} tells whether this node has the block too. */
  void onReceived(Digest id, boolean isKnown) {
    boolean continuesRun = isKnown && id.blockNum() == lastReceivedNum + 1;
    receivedRun = continuesRun ? receivedRun + 1 : 0;
    lastReceivedNum = id.blockNum();
  }

  boolean wantsNotices() {
    return receivedRun > RUN_TOLERATED;
  }

  /** Returns whether to send this nack: ending a run is pointless if none has begun. */
  boolean prepareToSend(Digest id) {
    boolean isNeeded = hasSentRun || !id.isZero();
    hasSentRun = !id.isZero();
    return isNeeded;
  }

  /** A notice shows that the peer has seen a run, whatever this node remembers. */
  void onNotice() {
    hasSentRun = true;
  }
}
