package dev.nyala.chain.control;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockVerifier;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.SignedBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Notices when the chain has taken a block that this release cannot apply. A block that needs
 * something unknown is refused, but the headers that follow it are still checked. Producers build
 * only on what they have executed, so once most of them have signed such a header, the fault is
 * this node's.
 *
 * <p>Votes cannot show this, because what finalizers sign depends on the unknown features.
 * Thread-safe.
 */
final class UnsupportedBlocks {
  private static final int SUSPECTS_MAX = 8;

  /** Enough for the newest block from each peer that sends the branch. */
  private static final int DESCENDANTS_MAX = 32;

  private static final class Suspect {
    final BlockState state;
    final UnsupportedException error;
    final Set<ProducerAuthority> builders = new HashSet<>();
    final SequencedMap<Digest, BlockState> descendants = new LinkedHashMap<>();

    Suspect(BlockState state, UnsupportedException error) {
      this.state = state;
      this.error = error;
    }
  }

  private final ForkDatabase forks;
  private final BlockBodies bodies;
  private final Deque<Suspect> suspects = new ArrayDeque<>();
  private final CompletableFuture<Void> outgrown = new CompletableFuture<>();

  UnsupportedBlocks(ForkDatabase forks, BlockBodies bodies) {
    this.forks = forks;
    this.bodies = bodies;
  }

  /** Fails once the chain has gone on from a block that this node cannot apply. */
  CompletableFuture<Void> outgrown() {
    return outgrown.copy();
  }

  /** Takes a block whose header names something unknown. */
  synchronized BlockReception refuse(
      BlockState parent, SignedBlock block, UnsupportedException error) {
    BlockState state = signedChild(parent, block);
    if (state == null) {
      return new BlockReception.Invalid(error);
    }
    ChainLog.rejected(state, error);
    add(new Suspect(state, error));
    return new BlockReception.Unsupported(error);
  }

  /** Takes a block whose execution met something unknown, before it leaves the fork tree. */
  synchronized void refuse(ForkEntry failed, UnsupportedException error) {
    add(new Suspect(failed.state(), error));
    forks
        .routeToTarget(failed.id(), ReadMode.HEAD)
        .apply()
        .forEach(entry -> follow(bodies.of(entry)));
  }

  /** The answer for a block that was refused here, or descends from one; null for any other. */
  synchronized @Nullable BlockReception follow(SignedBlock block) {
    suspects.removeIf(suspect -> suspect.state.blockNum() <= forks.root().blockNum());
    for (Suspect suspect : suspects) {
      if (block.id().equals(suspect.state.id())) {
        return new BlockReception.Unsupported(suspect.error);
      }
      BlockState parent =
          block.previous().equals(suspect.state.id())
              ? suspect.state
              : suspect.descendants.get(block.previous());
      BlockState state = parent == null ? null : signedChild(parent, block);
      if (state != null) {
        count(suspect, state);
        return new BlockReception.Unsupported(
            ErrorCode.UNLINKABLE_BLOCK.because(
                block + " descends from " + suspect.state + ", which was refused"));
      }
    }
    return null;
  }

  private void add(Suspect suspect) {
    if (suspects.size() == SUSPECTS_MAX) {
      suspects.removeFirst();
    }
    suspects.add(suspect);
  }

  private void count(Suspect suspect, BlockState descendant) {
    suspect.descendants.putLast(descendant.id(), descendant);
    if (suspect.descendants.size() > DESCENDANTS_MAX) {
      suspect.descendants.pollFirstEntry();
    }
    var builder = new ProducerAuthority(descendant.producer(), descendant.signingAuthority());
    // Headers that nobody has checked can name any schedule, so it comes from the fork tree.
    var producers = new HashSet<>(forks.best().state().activeSchedule().producers());
    suspect.builders.add(builder);
    suspect.builders.retainAll(producers);
    if (2 * suspect.builders.size() > producers.size()) {
      outgrown.completeExceptionally(
          new UnsupportedException(
              suspect.error.errorCode(),
              "most producers have built on "
                  + suspect.state
                  + ", which needs what this node lacks: "
                  + suspect.error.detail()
                  + ". Run a release that has it."));
    }
  }

  /** Null unless the block follows its parent and is signed by the producer whose turn it was. */
  private static @Nullable BlockState signedChild(BlockState parent, SignedBlock block) {
    try {
      BlockState state = parent.nextIgnoringUnknown(block);
      BlockVerifier.verifySignatures(
          state, block.producerSignature(), block.knownExtensions().additionalSignatures());
      return state;
    } catch (ChainException _) {
      return null;
    }
  }
}
