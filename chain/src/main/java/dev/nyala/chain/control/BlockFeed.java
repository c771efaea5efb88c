package dev.nyala.chain.control;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.SignedBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a sequence of blocks to a chain, reading on the workers and staying a bounded way ahead of
 * the head. Use it from one place at a time.
 */
public final class BlockFeed {
  /** Keeps every worker busy, while decoded blocks are still freed by young collections. */
  private static final int WINDOW_BLOCKS = 1_024;

  private static final long WINDOW_BYTES = 2L << 20;

  /** Gives the next block, or null after the last. Called by one thread at a time. */
  public interface Source {
    @Nullable SignedBlock next();
  }

  /** A block of the sequence was refused. */
  public static final class RefusedBlockException extends RuntimeException {
    private final long blockNum;
    private final ChainException error;

    public RefusedBlockException(long blockNum, ChainException error) {
      super(
          "block "
              + blockNum
              + (error instanceof UnsupportedException
                  ? " needs what this node lacks: "
                  : " is invalid: ")
              + error.getMessage(),
          error);
      this.blockNum = blockNum;
      this.error = error;
    }

    public long blockNum() {
      return blockNum;
    }

    public ChainException error() {
      return error;
    }
  }

  private record Fed(long blockNum, int size) {}

  private final Chain chain;
  private final Source source;
  private final BlockOrigin origin;
  private final boolean allMustBeValid;
  private final CompletableFuture<Void> exhausted = new CompletableFuture<>();

  private final Deque<Fed> ahead = new ArrayDeque<>();
  private long bytesAhead;

  /**
   * The chain settles just before it answers for its last block, so that answer is awaited too.
   * Answers come in order.
   */
  private volatile CompletableFuture<Void> lastAnswer = CompletableFuture.completedFuture(null);

  private boolean pumping;
  private boolean awaitsSettling;
  private @Nullable RuntimeException failure;

  private BlockFeed(Chain chain, Source source, BlockOrigin origin, boolean allMustBeValid) {
    this.chain = chain;
    this.allMustBeValid = allMustBeValid;
    this.source = source;
    this.origin = origin;
  }

  /**
   * Applies blocks that must all be valid. The result fails with the earliest {@link
   * RefusedBlockException}, or with what the source threw, once the blocks before it are applied.
   */
  public static CompletableFuture<Void> applyAll(Chain chain, Source source, BlockOrigin origin) {
    return new BlockFeed(chain, source, origin, true).run();
  }

  /** Offers blocks as a peer would, and passes over those that the chain refuses. */
  static CompletableFuture<Void> offerAll(Chain chain, Source source) {
    return new BlockFeed(chain, source, BlockOrigin.PEER, false).run();
  }

  private CompletableFuture<Void> run() {
    ChainListener listener = start();
    return exhausted
        .thenCompose(_ -> lastAnswer)
        .thenCompose(_ -> chain.settled())
        .thenRun(
            () -> {
              chain.unsubscribe(listener);
              throwFailure();
            });
  }

  private ChainListener start() {
    var listener =
        new ChainListener() {
          @Override
          public void onBlockApplied(AppliedBlock block) {
            passed(block.state().blockNum());
          }

          @Override
          public void onBlockRejected(SignedBlock block, ChainException error) {
            fail(new RefusedBlockException(block.blockNum(), error));
          }
        };
    chain.subscribe(listener);
    passed(0);
    return listener;
  }

  private synchronized void passed(long blockNum) {
    while (!ahead.isEmpty() && ahead.element().blockNum() <= blockNum) {
      bytesAhead -= ahead.remove().size();
    }
    if (!pumping
        && !exhausted.isDone()
        && (ahead.size() < 2
            || (ahead.size() <= WINDOW_BLOCKS / 2 && bytesAhead <= WINDOW_BYTES / 2))) {
      pumping = true;
      chain.runtime().runOnWorker(this::pump);
    }
  }

  private void pump() {
    while (hasRoom()) {
      SignedBlock block = read();
      if (block == null) {
        exhausted.complete(null);
        return;
      }
      count(block);
      CompletableFuture<Void> answer =
          chain.receive(block, origin).thenAccept(reception -> received(block, reception));
      if (!answer.isDone()) {
        lastAnswer = answer;
      }
    }
    resumeWhenSettled();
  }

  private @Nullable SignedBlock read() {
    try {
      return hasFailed() || chain.isFinished() ? null : source.next();
    } catch (RuntimeException unreadable) {
      fail(unreadable);
      return null;
    }
  }

  private synchronized boolean hasRoom() {
    pumping =
        failure != null
            || ahead.size() < 3
            || (ahead.size() < WINDOW_BLOCKS && bytesAhead < WINDOW_BYTES);
    return pumping;
  }

  private synchronized void count(SignedBlock block) {
    ahead.add(new Fed(block.blockNum(), block.packedSize()));
    bytesAhead += block.packedSize();
  }

  /**
   * Blocks that are never applied, being known already or on a losing branch, must not fill the
   * window.
   */
  private synchronized void resumeWhenSettled() {
    if (!awaitsSettling) {
      awaitsSettling = true;
      long lastFed =
          ahead.isEmpty() ? 0 : ahead.stream().mapToLong(Fed::blockNum).max().orElseThrow();
      var _ = chain.settled().thenRun(() -> settled(lastFed));
    }
  }

  private synchronized void settled(long lastFed) {
    awaitsSettling = false;
    passed(lastFed);
    if (!pumping && !exhausted.isDone()) {
      resumeWhenSettled();
    }
  }

  private void received(SignedBlock block, BlockReception reception) {
    reception
        .refusal(block)
        .ifPresent(error -> fail(new RefusedBlockException(block.blockNum(), error)));
  }

  /** Checks run ahead of execution, so an earlier block may fail after a later one has. */
  private synchronized void fail(RuntimeException next) {
    if (!allMustBeValid && next instanceof RefusedBlockException) {
      return;
    }
    if (failure == null || position(next) < position(failure)) {
      failure = next;
    }
  }

  private static long position(RuntimeException failure) {
    return failure instanceof RefusedBlockException refused ? refused.blockNum() : Long.MAX_VALUE;
  }

  private synchronized boolean hasFailed() {
    return failure != null;
  }

  private synchronized void throwFailure() {
    if (failure != null) {
      throw failure;
    }
  }
}
