package dev.nyala.chain.production;

import dev.nyala.protocol.BlockTimestamp;

/** The highest block number and the latest slot that a producer has signed for, on any fork. */
public record Watermark(long blockNum, BlockTimestamp timestamp) {
  public Watermark max(Watermark other) {
    return new Watermark(
        Math.max(blockNum, other.blockNum),
        other.timestamp.isAfter(timestamp) ? other.timestamp : timestamp);
  }
}
