package dev.nyala.node.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainView;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.PeerStatus;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The page's files and its feed. It looks chain data up through the ordinary API. */
public final class StatusPage {
  private static final Route.Family FILES = new Route.Family("/", Category.CHAIN_RO, 200);

  private final String version;
  private final Chain chain;
  private final Network network;
  private final Pulse pulse;

  /** Starts to take samples. */
  public StatusPage(Chain chain, Network network, String version) {
    this.version = version;
    this.chain = chain;
    this.network = network;
    pulse = new Pulse(chain, network);
    chain.subscribe(pulse);
    pulse.start();
  }

  public List<Route> routes() {
    return List.of(
        file("status", "status.html", "text/html"),
        file("status/status.css", "status.css", "text/css"),
        script("status.js"),
        script("dom.js"),
        script("live.js"),
        script("lookup.js"),
        new Route.Family("/v1/node/", Category.CHAIN_RO, 200)
            .later(
                "status",
                "The head, the peers and the last minutes' load, for the status page.",
                Body.NONE,
                _ ->
                    network.controls().connections().thenApply(peers -> out -> write(peers, out))));
  }

  private void write(List<PeerStatus> peers, JsonWriter out) {
    ChainView view = chain.view();
    out.beginObject()
        .field("version", version)
        .field("chain_id", view.chainId())
        .field("head_block_num", view.head().blockNum())
        .field("head_block_time", view.head().timestamp())
        .field("head_block_producer", view.head().producer())
        .field("last_irreversible_block_num", view.irreversible().blockNum())
        .field("sync_target_block_num", network.syncTarget());
    out.key("peers")
        .array(
            peers,
            (to, peer) ->
                to.beginObject()
                    .field(
                        "address",
                        peer.address().isEmpty() ? peer.hello().address() : peer.address())
                    .field("agent", peer.hello().agent())
                    .field(
                        "state",
                        peer.remote().isEmpty()
                            ? "unreachable"
                            : peer.isConnecting()
                                ? "connecting"
                                : peer.isSyncing() ? "syncing" : "connected")
                    .endObject());
    pulse.writeFields(out);
    out.endObject();
  }

  private static Route script(String name) {
    return file("status/" + name, name, "text/javascript");
  }

  private static Route file(String path, String resource, String type) {
    try (InputStream in =
        requireNonNull(StatusPage.class.getResourceAsStream(resource), resource)) {
      Reply reply = Reply.text(type + "; charset=utf-8", new String(in.readAllBytes(), UTF_8));
      return FILES.replying(path, "A file of the status page.", Body.NONE, _ -> reply);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
