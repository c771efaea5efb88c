package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The finalizer keys that a node votes with. {@link LocalFinalizers} decides alone; a fail-over
 * group decides together. Thread-safe.
 */
public interface Finalizers {
  Set<BlsPublicKey> publicKeys();

  /** Gives the keys that have no safety record yet this one. */
  void setDefault(BlockRef lastVote, BlockRef lock);

  /** Learns from a certificate what these keys did on another node. */
  void observe(VerifiableQc certificate, SavannaState certified);

  /**
   * Votes on a block with every key that may. Called on the chain's side loop, where both callbacks
   * run, now or later.
   *
   * @param saveBlock runs before any vote is recorded: a finalizer that lost the block it is locked
   *     on might never vote again
   * @param cast takes each vote, once its record is safely stored
   */
  void vote(SavannaState block, Runnable saveBlock, Consumer<VoteMessage> cast);
}
