package dev.nyala.failover.group;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.FinalityCore;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;

/**
 * A block to vote on.
 *
 * @param voters the keys that may vote, each with the record to go by if the group has none for it
 */
public record Ballot(
    BlockRef block, FinalityCore core, Map<BlsPublicKey, FinalizerSafetyState> voters) {}
