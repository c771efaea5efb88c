package dev.nyala.chain.control;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import java.util.Map;
import java.util.Set;

/**
 * What an operator decides about following the chain.
 *
 * @param lightValidation trust every producer to have checked authorizations and bills
 * @param trustedProducers trust these producers so
 * @param requiredIds the ids that nodeos's {@code checkpoint} option gives, by block number
 * @param tracksVotes aggregate finalizers' votes, as a producer or a relay must
 * @param console keep what contracts print in the traces
 * @param terminateAt the last block to execute
 */
public record ChainSettings(
    ReadMode readMode,
    boolean lightValidation,
    Set<Name> trustedProducers,
    Map<Long, Digest> requiredIds,
    boolean tracksVotes,
    boolean console,
    long terminateAt) {
  public static final long NO_BLOCK_LIMIT = Long.MAX_VALUE;

  public static final ChainSettings DEFAULT =
      new ChainSettings(ReadMode.HEAD, false, Set.of(), Map.of(), true, false, NO_BLOCK_LIMIT);

  boolean trusts(Name producer) {
    return lightValidation || trustedProducers.contains(producer);
  }
}
