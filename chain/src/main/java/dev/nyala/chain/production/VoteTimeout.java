package dev.nyala.chain.production;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.FinalizerAuthority;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Notices when blocks keep coming and votes do not, which suggests that this producer is cut off. A
 * finalizer's description tells whose it is; the votes of our own and of the others are watched
 * apart. Thread-safe.
 */
final class VoteTimeout {
  /** A vote may arrive this long before a block and still count as following it. */
  private static final Duration TOLERANCE = Duration.ofSeconds(1);

  private static final class Silence {
    boolean isWatched;
    Instant lastVote = Instant.EPOCH;
    @Nullable Instant firstUnansweredBlock;

    void onVote(Instant now) {
      lastVote = now;
      firstUnansweredBlock = null;
    }

    void onBlock(boolean watched, Instant time) {
      if (!watched || !isWatched) {
        firstUnansweredBlock = null;
      }
      isWatched = watched;
      if (watched && firstUnansweredBlock == null && time.minus(TOLERANCE).isAfter(lastVote)) {
        firstUnansweredBlock = time;
      }
    }

    boolean beganBefore(Instant time) {
      return firstUnansweredBlock != null && firstUnansweredBlock.isBefore(time);
    }
  }

  private final Set<String> names;
  private final Duration timeout;
  private final Silence ours = new Silence();
  private final Silence others = new Silence();

  VoteTimeout(Set<Name> names, Duration timeout) {
    this.names = names.stream().map(Name::toString).collect(Collectors.toUnmodifiableSet());
    this.timeout = timeout;
  }

  synchronized void onBlock(SavannaState block, Instant now) {
    VotingPolicies votingPolicies = block.votingPolicies();
    List<Boolean> areOurs =
        Stream.concat(Stream.of(votingPolicies.active()), votingPolicies.pending().stream())
            .flatMap(policy -> policy.finalizers().stream())
            .map(this::isOurs)
            .toList();
    ours.onBlock(areOurs.contains(true), now);
    others.onBlock(areOurs.contains(false), now);
  }

  synchronized void onVote(FinalizerAuthority finalizer, Instant now) {
    boolean isAnonymous = !finalizer.description().toUtf8().matches("[a-z1-5.]{1,13}");
    if (isAnonymous || isOurs(finalizer)) {
      ours.onVote(now);
    }
    if (!isOurs(finalizer)) {
      others.onVote(now);
    }
  }

  synchronized boolean votesAreMissing(Instant now) {
    return !timeout.isZero()
        && (ours.beganBefore(now.minus(timeout)) || others.beganBefore(now.minus(timeout)));
  }

  /** Grants one more timeout. */
  synchronized void reset() {
    ours.firstUnansweredBlock = null;
    others.firstUnansweredBlock = null;
  }

  private boolean isOurs(FinalizerAuthority finalizer) {
    return names.contains(finalizer.description().toUtf8());
  }
}
