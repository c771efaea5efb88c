package dev.nyala.httpapi.dev;

import static java.util.Objects.requireNonNull;

import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Passes requests to whichever node is running, so that clients keep their connections through a
 * revert. Thread-safe.
 */
public final class RequestForwarder {
  private static final long DRAIN_SECONDS = 5;
  private static final Reply REVERTED =
      Reply.error(
          503, 503, "Busy", "Send the request again.", "the chain was reverted before it answered");

  private record RouteId(String path, Category category) {
    static RouteId of(Route route) {
      return new RouteId(route.path(), route.category());
    }
  }

  private record Target(Map<RouteId, Route> routes, Consumer<Route> onRequest) {}

  /** The HTTP server's limit on requests in flight bounds this set. */
  private final Set<CompletableFuture<Reply>> unanswered =
      Collections.newSetFromMap(new IdentityHashMap<>());

  private final Executor waitingThreads;
  private CompletableFuture<Target> target = new CompletableFuture<>();

  public RequestForwarder(Executor waitingThreads) {
    this.waitingThreads = waitingThreads;
  }

  /** A copy of the route that is answered by whichever node is running at the time. */
  public Route lasting(Route route) {
    RouteId id = RouteId.of(route);
    return route.handledBy(body -> pass(id, body));
  }

  public synchronized void connect(List<Route> routes, Consumer<Route> onRequest) {
    target.complete(
        new Target(
            routes.stream().collect(Collectors.toMap(RouteId::of, route -> route)), onRequest));
  }

  /** Makes new requests wait, and gives the others a few seconds to be answered. */
  public void disconnect() {
    List<CompletableFuture<Reply>> draining;
    synchronized (this) {
      target = new CompletableFuture<>();
      draining = List.copyOf(unanswered);
    }
    CompletableFuture.allOf(draining.toArray(CompletableFuture[]::new))
        .exceptionally(_ -> null)
        .completeOnTimeout(null, DRAIN_SECONDS, TimeUnit.SECONDS)
        .join();
    draining.forEach(reply -> reply.complete(REVERTED));
  }

  private CompletableFuture<Reply> pass(RouteId id, Bytes body) {
    var reply = new CompletableFuture<Reply>();
    Target connected;
    synchronized (this) {
      if (!target.isDone()) {
        return target.thenComposeAsync(_ -> pass(id, body), waitingThreads);
      }
      connected = target.resultNow();
      unanswered.add(reply);
    }
    Route route = requireNonNull(connected.routes().get(id));
    connected.onRequest().accept(route);
    var _ =
        route
            .answer(body, true)
            .whenComplete(
                (answer, fault) -> {
                  if (fault == null) {
                    reply.complete(answer);
                  } else {
                    reply.completeExceptionally(fault);
                  }
                });
    return reply.whenComplete((_, _) -> forget(reply));
  }

  @SuppressWarnings("UndefinedEquals") // The set goes by identity.
  private synchronized void forget(CompletableFuture<Reply> answered) {
    unanswered.remove(answered);
  }
}
