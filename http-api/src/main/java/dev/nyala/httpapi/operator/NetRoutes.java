package dev.nyala.httpapi.operator;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.json.JsonContent;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** The node's peers. */
public record NetRoutes(Peers peers) {
  private static final Route.Family READ = new Route.Family("/v1/net/", Category.NET_RO, 201);
  private static final Route.Family WRITE = new Route.Family("/v1/net/", Category.NET_RW, 201);

  /** What these routes need of the P2P network. Each answer is the reply. */
  public record Peers(
      Function<String, CompletableFuture<JsonContent>> connect,
      Function<String, CompletableFuture<JsonContent>> disconnect,
      Function<String, CompletableFuture<JsonContent>> status,
      Supplier<CompletableFuture<JsonContent>> connections,
      Supplier<CompletableFuture<JsonContent>> gossip) {}

  public List<Route> routes() {
    Body<String> address = Body.required(String.class);
    return List.of(
        WRITE.later(
            "connect", "Dials a peer, now and whenever it is lost.", address, peers.connect()),
        WRITE.later(
            "disconnect", "Hangs up on a dialled peer, for good.", address, peers.disconnect()),
        READ.later("status", "One dialled peer.", address, peers.status()),
        READ.later("connections", "Every peer.", Body.NONE, _ -> peers.connections().get()),
        READ.later(
            "bp_gossip_peers",
            "The producers' endpoints that gossip has brought.",
            Body.NONE,
            _ -> peers.gossip().get()));
  }
}
