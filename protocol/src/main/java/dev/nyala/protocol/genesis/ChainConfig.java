package dev.nyala.protocol.genesis;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/**
 * The limits that a chain's producers set. NET is in bytes, CPU in microseconds, other times in
 * seconds, and a percentage in hundredths. Version 0 of the wire form lacks the last field.
 */
public record ChainConfig(
    long maxBlockNetUsage,
    long targetBlockNetUsagePct,
    long maxTransactionNetUsage,
    long basePerTransactionNetUsage,
    long netUsageLeeway,
    long contextFreeDiscountNetUsageNum,
    long contextFreeDiscountNetUsageDen,
    long maxBlockCpuUsage,
    long targetBlockCpuUsagePct,
    long maxTransactionCpuUsage,
    long minTransactionCpuUsage,
    long maxTransactionLifetime,
    long deferredTrxExpirationWindow,
    long maxTransactionDelay,
    long maxInlineActionSize,
    int maxInlineActionDepth,
    int maxAuthorityDepth,
    long maxActionReturnValueSize)
    implements Packable {

  public static final int PERCENT_100 = 10_000;
  public static final ChainConfig DEFAULT =
      new ChainConfig(
          /* maxBlockNetUsage= */ 1024 * 1024,
          /* targetBlockNetUsagePct= */ 1000,
          /* maxTransactionNetUsage= */ 512 * 1024,
          /* basePerTransactionNetUsage= */ 12,
          /* netUsageLeeway= */ 500,
          /* contextFreeDiscountNetUsageNum= */ 20,
          /* contextFreeDiscountNetUsageDen= */ 100,
          /* maxBlockCpuUsage= */ 200_000,
          /* targetBlockCpuUsagePct= */ 1000,
          /* maxTransactionCpuUsage= */ 150_000,
          /* minTransactionCpuUsage= */ 100,
          /* maxTransactionLifetime= */ 3600,
          /* deferredTrxExpirationWindow= */ 600,
          /* maxTransactionDelay= */ 45 * 24 * 3600,
          /* maxInlineActionSize= */ 512 * 1024,
          /* maxInlineActionDepth= */ 4,
          /* maxAuthorityDepth= */ 6,
          /* maxActionReturnValueSize= */ 256);

  private static final int LOWEST_TARGET = 10;
  private static final int LEAST_NET_ABOVE_BASE = 10 * 1024;

  /** Reads version 1. */
  public static ChainConfig read(ByteReader in) {
    return DEFAULT.overwrite(ChainParameter.ALL, in);
  }

  /** Reads version 0; the field that it lacks takes its default. */
  public static ChainConfig readV0(ByteReader in) {
    return DEFAULT.overwrite(ChainParameter.V0, in);
  }

  /** A copy in which each of {@code parameters} has the next value from {@code in}. */
  public ChainConfig overwrite(List<ChainParameter> parameters, ByteReader in) {
    long[] values = toArray();
    for (ChainParameter parameter : parameters) {
      values[parameter.id()] = parameter.readValue(in);
    }
    return fromArray(values);
  }

  /** Writes version 1. */
  @Override
  public void write(ByteWriter out) {
    writeV0(out);
    out.writeUint32(maxActionReturnValueSize);
  }

  public void writeV0(ByteWriter out) {
    long[] values = toArray();
    for (ChainParameter parameter : ChainParameter.V0) {
      parameter.writeValue(out, values[parameter.id()]);
    }
  }

  public long get(ChainParameter parameter) {
    return toArray()[parameter.id()];
  }

  public ChainConfig with(ChainParameter parameter, long value) {
    long[] values = toArray();
    values[parameter.id()] = value;
    return fromArray(values);
  }

  /** Refuses limits under which the chain could not go on, with {@code ACTION_VALIDATE}. */
  public void validate() {
    require(isTarget(targetBlockNetUsagePct), "target_block_net_usage_pct must be 10 to 10000");
    require(isTarget(targetBlockCpuUsagePct), "target_block_cpu_usage_pct must be 10 to 10000");
    require(
        Long.compareUnsigned(maxTransactionNetUsage, maxBlockNetUsage) < 0,
        "max_transaction_net_usage must be below max_block_net_usage");
    require(
        maxTransactionNetUsage - basePerTransactionNetUsage >= LEAST_NET_ABOVE_BASE,
        "max_transaction_net_usage must be 10240 or more above base_per_transaction_net_usage");
    require(
        contextFreeDiscountNetUsageDen > 0
            && contextFreeDiscountNetUsageNum <= contextFreeDiscountNetUsageDen,
        "the context-free discount must be a fraction from 0 to 1");
    require(
        minTransactionCpuUsage <= maxTransactionCpuUsage,
        "min_transaction_cpu_usage must not be above max_transaction_cpu_usage");
    require(
        minTransactionCpuUsage + maxTransactionCpuUsage < maxBlockCpuUsage,
        "max_block_cpu_usage must be above the sum of min_ and max_transaction_cpu_usage");
    require(maxAuthorityDepth >= 1, "max_authority_depth must be 1 or more");
    require(
        maxActionReturnValueSize <= ByteReader.MAX_BYTES_SIZE,
        "max_action_return_value_size must not be above 20 MiB");
  }

  private static boolean isTarget(long percentage) {
    return percentage >= LOWEST_TARGET && percentage <= PERCENT_100;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw ErrorCode.ACTION_VALIDATE.because(rule);
    }
  }

  private long[] toArray() {
    return new long[] {
      maxBlockNetUsage,
      targetBlockNetUsagePct,
      maxTransactionNetUsage,
      basePerTransactionNetUsage,
      netUsageLeeway,
      contextFreeDiscountNetUsageNum,
      contextFreeDiscountNetUsageDen,
      maxBlockCpuUsage,
      targetBlockCpuUsagePct,
      maxTransactionCpuUsage,
      minTransactionCpuUsage,
      maxTransactionLifetime,
      deferredTrxExpirationWindow,
      maxTransactionDelay,
      maxInlineActionSize,
      maxInlineActionDepth,
      maxAuthorityDepth,
      maxActionReturnValueSize
    };
  }

  private static ChainConfig fromArray(long[] values) {
    return new ChainConfig(
        values[0],
        values[1],
        values[2],
        values[3],
        values[4],
        values[5],
        values[6],
        values[7],
        values[8],
        values[9],
        values[10],
        values[11],
        values[12],
        values[13],
        values[14],
        (int) values[15],
        (int) values[16],
        values[17]);
  }
}
