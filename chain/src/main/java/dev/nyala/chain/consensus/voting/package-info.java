/**
 * Savanna's votes: when a finalizer may cast one ({@link
 * dev.nyala.chain.consensus.voting.FinalizerSafetyState}), and how they add up to certificates
 * ({@link dev.nyala.chain.consensus.voting.VotePool}).
 */
@NullMarked
package dev.nyala.chain.consensus.voting;

import org.jspecify.annotations.NullMarked;
