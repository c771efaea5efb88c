package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.testing.scripted.TestKeys;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finalizers who vote for every block on every fork. They see all, and no partition keeps their
 * votes from a node.
 */
final class Traitors {
  /** No real connection has this id, so a node passes the votes on to all its peers. */
  private static final long CONNECTION = Long.MAX_VALUE;

  private final World world;
  private final List<BlsPrivateKey> keys;
  private final Map<Digest, List<VoteMessage>> votes = new HashMap<>();

  Traitors(World world, List<Name> names) {
    this.world = world;
    keys = names.stream().map(TestKeys::finalizer).toList();
  }

  int count() {
    return keys.size();
  }

  /** They vote at the node that signed a block, which is on the side that needs them. */
  ChainListener follow(NodeConfig config, Chain chain) {
    return new ChainListener() {
      @Override
      public void onBlockAccepted(SignedBlock block, BlockState state) {
        if (state instanceof SavannaState savanna
            && config.producers().contains(state.producer())) {
          for (VoteMessage vote : votes.computeIfAbsent(block.id(), _ -> sign(savanna))) {
            chain.runtime().sideLoop().execute(() -> chain.voting().receive(CONNECTION, vote));
          }
        }
      }
    };
  }

  private List<VoteMessage> sign(SavannaState block) {
    Bytes ballot = Bytes.wrap(VotingPolicies.ballot(block.finalityDigest(), true));
    keys.forEach(_ -> world.count("traitors' votes"));
    return keys.stream()
        .map(key -> new VoteMessage(block.id(), true, key.publicKey(), key.sign(ballot)))
        .toList();
  }
}
