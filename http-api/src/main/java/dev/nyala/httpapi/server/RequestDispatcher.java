package dev.nyala.httpapi.server;

import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.threads.Faults;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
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
    var reply = new CompletableFuture<Reply>();
    Runnable work =
        () -> {
          var _ =
              route
                  .answer(body, verboseErrors)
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
    return routes.get(query < 0 ? target : target.substring(0, query));
  }

  private static Reply report(Route route, Throwable fault) {
    Faults.raiseShortage(fault);
    LOG.error("{} failed", route.path(), Futures.causeOf(fault));
    return Reply.error(
        500, ErrorCode.STD.because("the node could not answer; its log says why"), false);
  }
}
