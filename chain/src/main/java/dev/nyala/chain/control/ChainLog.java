package dev.nyala.chain.control;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.TransactionReceipt;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The log lines about blocks. Operators' scripts match on the start of nodeos's, so that is kept.
 */
final class ChainLog {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** Of blocks older than this, which a syncing node applies by the thousand, few are logged. */
  private static final Duration RECENT = Duration.ofMinutes(5);

  private static final int OLD_BLOCKS_PER_LINE = 1_000;

  private ChainLog() {}

  static void applied(AppliedBlock applied, Instant now) {
    BlockState state = applied.state();
    Duration latency = Duration.between(state.timestamp().toInstant(), now);
    if (!LOG.isInfoEnabled()
        || (latency.compareTo(RECENT) > 0 && state.blockNum() % OLD_BLOCKS_PER_LINE != 0)) {
      return;
    }
    long cpu = 0;
    long net = 0;
    for (TransactionReceipt receipt : applied.block().transactions()) {
      cpu += receipt.cpuUsageUs();
      net += receipt.netUsageWords() * 8;
    }
    LOG.info(
        "{} block {}... #{} @ {} signed by {} [trxs: {}, lib: {}, net: {}, cpu: {} us, elapsed: {}"
            + " us, {} time: {} us, latency: {} ms]",
        applied.produced() ? "Produced" : "Received",
        state.id().toString().substring(8, 24),
        state.blockNum(),
        state.timestamp(),
        state.producer(),
        applied.block().transactions().size(),
        state.irreversibleNum(),
        net,
        cpu,
        applied.timeInTransactions().toNanos() / 1_000,
        applied.produced() ? "producing" : "applying",
        applied.elapsed().toNanos() / 1_000,
        latency.toMillis());
  }

  static void switchedForks(BlockState from, BlockState first, int undone) {
    LOG.info(
        "switching forks from {} (block number {} {}) to {} (block number {} {}), which undoes {} blocks",
        from.id(),
        from.blockNum(),
        from.producer(),
        first.id(),
        first.blockNum(),
        first.producer(),
        undone);
    LOG.info("successfully switched fork to new head {}", first.id());
  }

  /** The critical block is the last that DPoS makes. */
  static void leftDpos(DposState critical) {
    LOG.info(
        "Transitioning to savanna, IF Genesis Block {}, IF Critical Block {}",
        critical.irreversibleNum(),
        critical.blockNum());
    LOG.info(
        "Transition to instant finality happening after block {}, First IF Proper Block {}",
        critical.blockNum(),
        critical.blockNum() + 1);
  }

  static void rebuilding(BlockState kept, BlockState forkPoint) {
    LOG.info(
        "Executing blocks {} to {} again, for a fork that leaves from there",
        kept.blockNum() + 1,
        forkPoint.blockNum());
  }

  static void putOff(BlockState block) {
    LOG.warn(
        "Block #{} {} takes too long, so the node starts without it and then tries it again",
        block.blockNum(),
        block.id());
  }

  static void interrupted(BlockState block) {
    LOG.info("Interrupted block #{} {} for more urgent work", block.blockNum(), block.id());
  }

  static void rejected(BlockState block, ChainException error) {
    LOG.warn(
        "Rejected block #{} {} from {}: {}",
        block.blockNum(),
        block.id(),
        block.producer(),
        error.getMessage());
  }
}
