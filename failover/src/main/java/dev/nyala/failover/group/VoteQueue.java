package dev.nyala.failover.group;

import dev.nyala.chain.consensus.finality.VoteStrength;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.failover.log.GroupHost;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** Puts votes to the group one block at a time, since each is decided by the record of the last. */
final class VoteQueue {
  /** Blocks come in bursts after a stall. The oldest are dropped, as their votes matter least. */
  private static final int MAX_WAITING = 16;

  private record Waiting(
      Ballot ballot, CompletableFuture<Map<BlsPublicKey, VoteStrength>> votes, boolean isRetry) {}

  private final Replica replica;
  private final GroupHost host;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private boolean isBusy;

  VoteQueue(Replica replica, GroupHost host) {
    this.replica = replica;
    this.host = host;
  }

  CompletableFuture<Map<BlsPublicKey, VoteStrength>> add(Ballot ballot) {
    var added = new Waiting(ballot, new CompletableFuture<>(), false);
    waiting.add(added);
    if (waiting.size() > MAX_WAITING) {
      waiting.remove().votes().complete(Map.of());
    }
    drain();
    return added.votes();
  }

  private void drain() {
    while (!isBusy && !waiting.isEmpty()) {
      decide(waiting.remove());
    }
  }

  private void decide(Waiting next) {
    Ballot ballot = next.ballot();
    Map<BlsPublicKey, FinalizerSafetyState> before = replica.record().safety();
    var after = new TreeMap<BlsPublicKey, FinalizerSafetyState>();
    var votes = new TreeMap<BlsPublicKey, VoteStrength>();
    ballot
        .voters()
        .forEach(
            (key, firstRecord) -> {
              FinalizerSafetyState.Decision decision =
                  before.getOrDefault(key, firstRecord).decide(ballot.block(), ballot.core());
              if (decision.strength() != VoteStrength.ABSENT) {
                after.put(key, decision.next());
                votes.put(key, decision.strength());
              }
            });
    if (votes.isEmpty()) {
      next.votes().complete(votes);
      return;
    }
    isBusy = true;
    host.watch(
        replica
            .request(new Change.Vote(before, after))
            .thenAccept(
                isAccepted -> {
                  if (isAccepted || next.isRetry()) {
                    next.votes().complete(isAccepted ? votes : Map.of());
                  } else {
                    // A member that joined meanwhile may have changed the record.
                    waiting.addFirst(new Waiting(ballot, next.votes(), true));
                  }
                  isBusy = false;
                  drain();
                }));
  }
}
