package dev.nyala.testing.simulation;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.block.SignedBlock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The votes that one honest finalizer has let out, over all the lives of its node, and the rules
 * that they must obey.
 */
final class VotingRecord {
  record Vote(SignedBlock block, SignedBlock claimed, boolean strong) {}

  private final BlockTree tree;
  private final BiConsumer<Invariant, String> report;
  private final List<SignedBlock> votedFor = new ArrayList<>();
  private final Map<SignedBlock, BlockTimestamp> storedLocks = new HashMap<>();
  private SignedBlock lock;

  VotingRecord(BlockTree tree, BiConsumer<Invariant, String> report) {
    this.tree = tree;
    this.report = report;
  }

  /**
   * For a key that a group shares. Its votes are decided in the order of their blocks' times, and a
   * member that stalls may send one after its successor has sent the next.
   */
  void addInTimeOrder(List<Vote> votes) {
    votes.stream()
        .distinct()
        .sorted(Comparator.comparing(vote -> vote.block().timestamp()))
        .forEach(vote -> add(vote.block(), vote.claimed(), vote.strong()));
  }

  /** A vote for a block of that time has moved the lock, though it may never have been sent. */
  void noteStoredLock(SignedBlock locked, BlockTimestamp since) {
    storedLocks.putIfAbsent(locked, since);
  }

  private boolean followsLaterLock(SignedBlock block) {
    return storedLocks.entrySet().stream()
        .anyMatch(
            stored ->
                stored.getKey().timestamp().isAfter(lock.timestamp())
                    && block.timestamp().isAfter(stored.getValue())
                    && tree.descends(block, stored.getKey()));
  }

  void add(SignedBlock block, SignedBlock claimed, boolean strong) {
    if (!votedFor.isEmpty() && !block.timestamp().isAfter(votedFor.getLast().timestamp())) {
      report.accept(
          Invariant.NO_CONFLICTING_VOTES, "voted for " + block + " after " + votedFor.getLast());
    }
    if (lock != null
        && !claimed.timestamp().isAfter(lock.timestamp())
        && !tree.descends(block, lock)
        && !followsLaterLock(block)) {
      report.accept(Invariant.LOCKS_ARE_KEPT, "voted for " + block + " while locked on " + lock);
    }
    if (strong) {
      votedFor.reversed().stream()
          .takeWhile(earlier -> earlier.timestamp().isAfter(claimed.timestamp()))
          .filter(earlier -> !tree.descends(block, earlier))
          .forEach(
              earlier ->
                  report.accept(
                      Invariant.NO_CONFLICTING_VOTES,
                      "voted strongly for " + block + " across its vote for " + earlier));
      if (lock == null || claimed.timestamp().isAfter(lock.timestamp())) {
        lock = claimed;
      }
    }
    votedFor.add(block);
  }
}
