package dev.nyala.chain.consensus;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;

/**
 * DPoS irreversibility, which takes two rounds. A block that more than two thirds of the producers
 * have confirmed is <em>proposed</em>; it is irreversible when as many have built on that proposal.
 *
 * @param lastProduced each producer's newest block
 * @param lastImplied the proposal that each producer has last built on
 * @param missing for each block after the proposed one, the confirmations that it still lacks
 */
record DposConfirmations(
    long proposedNum,
    long irreversibleNum,
    BlockNumsByProducer lastProduced,
    BlockNumsByProducer lastImplied,
    Bytes missing) {
  static final DposConfirmations NONE =
      new DposConfirmations(
          0, 0, BlockNumsByProducer.EMPTY, BlockNumsByProducer.EMPTY, Bytes.EMPTY);

  private static final int MAX_TRACKED_BLOCKS = 1024;

  /**
   * Counts block {@code blockNum}, which confirms itself and {@code confirmed} blocks before it.
   */
  DposConfirmations next(long blockNum, Name producer, int confirmed, int producerCount) {
    // Confirming more blocks than exist wraps around, and so passes, as it does in nodeos.
    long firstConfirmed = (blockNum - confirmed) & 0xffff_ffffL;
    if (lastProduced.get(producer) >= firstConfirmed) {
      throw ErrorCode.PRODUCER_DOUBLE_CONFIRM.because(
          producer
              + " confirms from block "
              + firstConfirmed
              + " on, but has produced block "
              + lastProduced.get(producer));
    }
    int kept = missing.size() < MAX_TRACKED_BLOCKS ? missing.size() : missing.size() - 1;
    byte[] counts = new byte[kept + 1];
    missing.copyTo(missing.size() - kept, counts, 0, kept);
    counts[kept] = (byte) (producerCount * 2 / 3 + 1);
    int settled = confirmNewest(counts, confirmed + 1);
    BlockNumsByProducer implied = lastImplied.with(producer, proposedNum);
    // An entry that this block creates takes part only from the next block on.
    BlockNumsByProducer counted =
        lastImplied.get(producer) == BlockNumsByProducer.ABSENT ? lastImplied : implied;
    return new DposConfirmations(
        settled == 0 ? proposedNum : blockNum - (counts.length - settled),
        counted.reachedByTwoThirds(),
        lastProduced.with(producer, blockNum),
        implied,
        Bytes.copyOf(counts, settled, counts.length - settled));
  }

  /** Hands over to {@code schedule}, in a block that {@code producer} has just made. */
  DposConfirmations handOver(ProducerAuthoritySchedule schedule, Name producer) {
    return new DposConfirmations(
        proposedNum,
        irreversibleNum,
        lastProduced
            .restrictedTo(schedule, irreversibleNum)
            .with(producer, lastProduced.get(producer)),
        lastImplied.restrictedTo(schedule, irreversibleNum),
        missing);
  }

  /** Returns how many of the oldest entries need no more tracking. */
  private static int confirmNewest(byte[] counts, int blocks) {
    for (int i = counts.length - 1; i >= Math.max(0, counts.length - blocks); i--) {
      counts[i]--;
      if (counts[i] == 0) {
        return i + 1;
      }
    }
    return 0;
  }
}
