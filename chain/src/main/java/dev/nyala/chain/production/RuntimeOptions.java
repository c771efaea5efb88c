package dev.nyala.chain.production;

import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.protocol.ErrorCode;
import java.util.OptionalInt;

/**
 * What an operator may change while the node runs. A negative time is no limit.
 *
 * @param produceBlockOffsetMs how much earlier than its time the last block of a round is sent
 */
public record RuntimeOptions(
    int maxTransactionTimeMs,
    int maxIrreversibleBlockAgeSeconds,
    int produceBlockOffsetMs,
    OptionalInt subjectiveCpuLeewayMicros,
    ProducerPolicy policy) {
  public static final RuntimeOptions DEFAULT =
      new RuntimeOptions(499, -1, 450, OptionalInt.empty(), ProducerPolicy.DEFAULT);

  public RuntimeOptions {
    if (produceBlockOffsetMs < 0 || produceBlockOffsetMs >= BlockTiming.ROUND_MILLIS) {
      throw ErrorCode.PLUGIN_CONFIG.because(
          "produce-block-offset-ms must be below the "
              + BlockTiming.ROUND_MILLIS
              + " ms of a round, not "
              + produceBlockOffsetMs);
    }
    if (subjectiveCpuLeewayMicros.isPresent()) {
      policy = policy.withCpuLeeway(subjectiveCpuLeewayMicros.getAsInt());
    }
  }

  public RuntimeOptions withPolicy(ProducerPolicy changed) {
    return new RuntimeOptions(
        maxTransactionTimeMs,
        maxIrreversibleBlockAgeSeconds,
        produceBlockOffsetMs,
        subjectiveCpuLeewayMicros,
        changed);
  }

  public long maxTransactionMicros() {
    return maxTransactionTimeMs < 0 ? CpuBudget.UNLIMITED : maxTransactionTimeMs * 1_000L;
  }
}
