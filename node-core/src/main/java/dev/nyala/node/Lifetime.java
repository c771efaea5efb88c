package dev.nyala.node;

import dev.nyala.platform.ffi.Signals;
import dev.nyala.platform.threads.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What ends a node: a request to stop, or a fault. */
public final class Lifetime {
  private final CompletableFuture<Void> stopRequest = new CompletableFuture<>();
  private final CompletableFuture<Void> fault = new CompletableFuture<>();

  private final Consumer<Throwable> onFault;

  public Lifetime() {
    this(_ -> {});
  }

  private Lifetime(Consumer<Throwable> onFault) {
    this.onFault = onFault;
  }

  /**
   * One that ends at SIGTERM or SIGINT, or when any thread dies. If memory runs out, the process
   * ends on the spot.
   */
  public static Lifetime ofThisProcess() {
    OutOfMemory.watchHeap();
    var lifetime = new Lifetime(OutOfMemory::exitIfCauseOf);
    Thread.setDefaultUncaughtExceptionHandler((_, failure) -> lifetime.fail(failure));
    Signals.on("TERM", lifetime::requestStop);
    Signals.on("INT", lifetime::requestStop);
    return lifetime;
  }

  /** One that ends with this one, or sooner. */
  public Lifetime child() {
    var child = new Lifetime(onFault);
    var _ = stopRequest.thenRun(child::requestStop);
    var _ = fault.whenComplete((_, failure) -> child.fail(failure));
    return child;
  }

  public void requestStop() {
    stopRequest.complete(null);
  }

  /** The machine or this program has failed. */
  public void fail(Throwable failure) {
    onFault.accept(failure);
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

  /** Waits until the node is asked to stop. Throws a fault. */
  public void awaitStop() {
    await(stopRequest);
  }

  /** Waits for work. Throws a fault. */
  public void await(CompletableFuture<?> work) {
    Futures.await(work, fault);
  }
}
