package dev.nyala.p2p;

/** What one peer has made this node hold or do. Each relay sets the limit for its own count. */
final class PeerLoad {
  /** Of its blocks that wait for their checks. */
  long uncheckedBlockBytes;

  /** Of its transactions that wait in the pool. */
  long transactionBytes;

  int uncheckedVotes;

  /** Its blocks that failed when they were executed. */
  int badBlocks;
}
