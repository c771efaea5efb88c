package dev.nyala.httpapi.server;

import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.threads.Faults;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the route of a request on one listener, and runs it on the right thread. */
record RequestDispatcher(
    Map<String, Route> routes,
    Executor slowThreads,
    boolean verboseErrors,
    Consumer<Route> onRequest) {
  private static final Logger LOG = LoggerFactory.getLogger("http_plugin");

  boolean refuses(RequestOrigin sender, String target) {
    Route route = sender == RequestOrigin.TRUSTED ? null : routeOf(target);
    return route != null && !sender.mayReach(route.category());
  }

  CompletableFuture<Reply> answer(String target, Bytes body) {
    Route route = routeOf(target);
    if (route == null) {
      return CompletableFuture.completedFuture(
          Reply.error(
              404,
              0,
              "exception",
              "Check the path, and that its plugin is on. /v1/node/get_supported_apis lists the"
                  + " routes.",
              "Unknown Endpoint"));
    }
    onRequest.accept(route);
    Bytes parameters;
    try {
      parameters =
          route
              .body()
              .inUrl()
              .map(inPath -> UrlParameters.read(target, route.path(), inPath, body))
              .orElse(body);
    } catch (IllegalArgumentException _) {
      return CompletableFuture.completedFuture(
          Reply.error(
              400,
              ErrorCode.INVALID_HTTP_REQUEST.because(
                  "the URL has a broken escape; write a percent sign as %25"),
              false));
    }
    var reply = new CompletableFuture<Reply>();
    Runnable work =
        () -> {
          var _ =
              route
                  .answer(parameters, verboseErrors)
                  .whenComplete(
                      (answer, fault) ->
                          reply.complete(fault == null ? answer : report(route, fault)));
        };
    if (route.isSlow()) {
      slowThreads.execute(work);
    } else {
      work.run();
    }
    return reply;
  }

  private @Nullable Route routeOf(String target) {
    int query = target.indexOf('?');
    String path = query < 0 ? target : target.substring(0, query);
    Route exact = routes.get(path);
    if (exact != null) {
      return exact;
    }
    // A route with parameters in its path has two segments of its own.
    int end = path.indexOf('/', path.indexOf('/', 1) + 1);
    Route route = end < 0 ? null : routes.get(path.substring(0, end));
    return route != null && !route.body().inUrl().orElse(List.of()).isEmpty() ? route : null;
  }

  private static Reply report(Route route, Throwable fault) {
    Faults.raiseShortage(fault);
    LOG.error("{} failed", route.path(), Futures.causeOf(fault));
    return Reply.error(
        500, ErrorCode.STD.because("the node could not answer; its log says why"), false);
  }
}
