package dev.nyala.chain.production;

import dev.nyala.protocol.Name;
import java.time.Duration;
import java.util.Set;

/**
 * What an operator decides about production, once.
 *
 * @param staleProduction produce even on a chain that has no recent block
 * @param voteTimeout pause when votes have been missing for this long; zero never does
 * @param maxReversibleBlocks pause when finality lags by more; zero never does
 */
public record ProducerSettings(
    Set<Name> names,
    SignatureProviders signers,
    boolean staleProduction,
    boolean startPaused,
    Duration voteTimeout,
    long maxReversibleBlocks) {}
