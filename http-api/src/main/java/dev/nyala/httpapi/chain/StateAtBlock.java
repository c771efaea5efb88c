package dev.nyala.httpapi.chain;

import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;

/**
 * A state, and the block that it belongs to.
 *
 * @param isPast whether the request named that block; if not, it is the head, and the state may
 *     have transactions that no block holds yet
 */
public record StateAtBlock(
    StateReader state, Digest blockId, BlockTimestamp blockTime, boolean isPast) {
  public long blockNum() {
    return blockId.blockNum();
  }
}
