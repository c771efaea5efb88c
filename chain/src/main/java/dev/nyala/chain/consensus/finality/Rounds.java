package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import java.util.List;

/** A round is one producer's turn of twelve slots. */
public final class Rounds {
  public static final int SLOTS = 12;

  private Rounds() {}

  /** The first slot of the round that holds {@code time}. */
  public static long start(BlockTimestamp time) {
    return time.slot() - time.slot() % SLOTS;
  }

  public static ProducerAuthority producerAt(
      ProducerAuthoritySchedule schedule, BlockTimestamp time) {
    List<ProducerAuthority> producers = schedule.producers();
    if (producers.isEmpty()) {
      throw ErrorCode.PRODUCER_SCHEDULE.because(
          "schedule " + schedule.version() + " has no producers");
    }
    return producers.get((int) (time.slot() / SLOTS % producers.size()));
  }
}
