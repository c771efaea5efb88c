package dev.nyala.httpapi.operator;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.p2p.NetControls;
import dev.nyala.p2p.PeerStatus;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;

/** {@code /v1/net}: the node's peers. */
public record NetRoutes(NetControls net) {
  private static final Route.Family READ = new Route.Family("/v1/net/", Category.NET_RO, 201);
  private static final Route.Family WRITE = new Route.Family("/v1/net/", Category.NET_RW, 201);

  public List<Route> routes() {
    Body<String> body = Body.required(String.class);
    return List.of(
        WRITE.later(
            "connect",
            "Dials a peer, now and whenever it is lost.",
            body,
            address -> net.connect(address).thenApply(answer -> out -> out.text(answer))),
        WRITE.later(
            "disconnect",
            "Hangs up on a dialled peer, for good.",
            body,
            address -> net.disconnect(address).thenApply(answer -> out -> out.text(answer))),
        READ.later(
            "status",
            "One dialled peer.",
            body,
            address -> net.connections().thenApply(all -> status(address, all))),
        READ.later(
            "connections",
            "Every peer.",
            Body.NONE,
            _ -> net.connections().thenApply(all -> out -> out.array(all, JsonWriter::value))),
        READ.later(
            "bp_gossip_peers",
            "The producers' endpoints that gossip has brought.",
            Body.NONE,
            _ -> net.gossip()));
  }

  /** A peer that dialled this node has an empty address, which must not find it. */
  private static JsonContent status(String address, List<PeerStatus> all) {
    Optional<PeerStatus> found =
        all.stream()
            .filter(peer -> !address.isEmpty() && peer.address().equals(address))
            .findFirst();
    return out -> out.orNull(found, JsonWriter::value);
  }
}
