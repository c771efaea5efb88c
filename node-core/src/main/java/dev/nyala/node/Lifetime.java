package dev.nyala.node;

import dev.nyala.chain.runtime.Futures;
import java.util.concurrent.CompletableFuture;

/** What ends a node: a request to stop, or a fault. */
public final class Lifetime {
  private final CompletableFuture<Void> stopRequest = new CompletableFuture<>();
  private final CompletableFuture<Void> fault = new CompletableFuture<>();

  /** One that ends at SIGTERM or SIGINT, or when any thread dies. */
  public static Lifetime ofThisProcess() {
    var lifetime = new Lifetime();
    Thread.setDefaultUncaughtExceptionHandler((_, failure) -> lifetime.fail(failure));
    Signals.on("TERM", lifetime::requestStop);
    Signals.on("INT", lifetime::requestStop);
    return lifetime;
  }

  /** One that ends with this one, or sooner. */
  public Lifetime child() {
    var child = new Lifetime();
    var _ = stopRequest.thenRun(child::requestStop);
    var _ = fault.whenComplete((_, failure) -> child.fail(failure));
    return child;
  }

  public void requestStop() {
    stopRequest.complete(null);
  }

  /** The machine or this program has failed. */
  public void fail(Throwable failure) {
    fault.completeExceptionally(failure);
  }

  public boolean isEnding() {
    return stopRequest.isDone() || fault.isDone();
  }

  CompletableFuture<?> stopRequest() {
    return stopRequest.copy();
  }

  boolean hasFailed() {
    return fault.isDone();
  }

  /** Waits for work, unless the node is asked to stop first. Throws a fault. */
  void awaitUnlessStopped(CompletableFuture<?> work) {
    await(CompletableFuture.anyOf(work, stopRequest));
  }

  /** Waits for work. Throws a fault. */
  public void await(CompletableFuture<?> work) {
    Futures.await(work, fault);
  }
}
