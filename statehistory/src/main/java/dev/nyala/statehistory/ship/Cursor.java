package dev.nyala.statehistory.ship;

import dev.nyala.protocol.Digest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where one client is and what it is owed. The network, the recorder and the client's own thread
 * meet here.
 */
final class Cursor implements StateHistory.Watcher {
  /** A client that asks for more without reading the answers is dropped. */
  static final int MAX_STATUS_REQUESTS = 1_024;

  /** What the client's thread does next. */
  sealed interface Job {
    /** Answers a status request. */
    record Report(Request.Status request) implements Job {}

    /** Finds where a new request starts, for {@link Cursor#start}. */
    record Locate(Request.Blocks request, long epoch) implements Job {}

    /** Reads a block, and sends it if {@link Cursor#advance} agrees. */
    record Send(Request.Blocks request, long blockNum, long epoch) implements Job {}
  }

  private final Supplier<RecordedHead> tip;
  private final StreamOptions options;
  private final Deque<Request.Status> statusRequests = new ArrayDeque<>();
  private Request.@Nullable Blocks request;
  private boolean located;
  private long next;
  private long credits;
  private boolean closed;
  private boolean holdsLostBlocks;

  /** Counts the forks and requests, each of which voids a job that is under way. */
  private long epoch;

  Cursor(Supplier<RecordedHead> tip, StreamOptions options) {
    this.tip = tip;
    this.options = options;
  }

  /** Returns false if the client has too many requests open. */
  synchronized boolean offer(Request message) {
    switch (message) {
      case Request.Status status -> statusRequests.add(status);
      case Request.Ack ack -> credits = Math.min(credits + ack.messages(), Long.MAX_VALUE / 2);
      case Request.Blocks blocks -> {
        request = blocks;
        located = false;
        credits = blocks.maxInFlight();
        epoch++;
      }
    }
    notifyAll();
    return statusRequests.size() <= MAX_STATUS_REQUESTS;
  }

  /** Waits for a job; null once the client has gone. */
  synchronized @Nullable Job await() throws InterruptedException {
    while (!closed) {
      if (!statusRequests.isEmpty()) {
        return new Job.Report(statusRequests.remove());
      }
      if (request != null && !located) {
        return new Job.Locate(request, epoch);
      }
      if (request != null
          && credits > 0
          && next < request.end()
          && next <= options.newest(tip.get(), request.irreversibleOnly())) {
        return new Job.Send(request, next, epoch);
      }
      wait();
    }
    return null;
  }

  synchronized void start(Job.Locate job, long blockNum) {
    if (job.epoch() == epoch) {
      next = blockNum;
      located = true;
      holdsLostBlocks = blockNum < job.request().start();
    }
  }

  /**
   * Counts a block as sent, and returns what to call irreversible with it; null if the job has
   * become void. The block that shows a fork is not yet called irreversible, since readers such as
   * Chronicle look for a fork only among reversible blocks.
   */
  synchronized @Nullable Digest advance(
      Job.Send job, @Nullable Digest parent, Digest irreversible) {
    if (job.epoch() != epoch) {
      return null;
    }
    next++;
    credits--;
    boolean showsFork = holdsLostBlocks;
    holdsLostBlocks = false;
    return showsFork && parent != null && irreversible.blockNum() >= job.blockNum()
        ? parent
        : irreversible;
  }

  @Override
  public synchronized void onProgress() {
    notifyAll();
  }

  /** A client that waits for a block beyond the next one has none of those that go. */
  @Override
  public synchronized void onFork(long first, long last) {
    epoch++;
    if (request != null && !request.irreversibleOnly() && next <= last + 1) {
      holdsLostBlocks |= located && first < next;
      next = Math.min(next, first);
    }
  }

  synchronized void close() {
    closed = true;
    notifyAll();
  }
}
